"""The package does what the command does, with the same options and defaults."""

import json
import re
import subprocess
import sys

import glyphwalk
import numpy as np
import pytest

LINES = ["The quick brown fox jumps over", "the lazy dog, and runs back home."]


def command(folder, line):
    call = [sys.executable, "-m", "glyphwalk", *line.split()]
    return subprocess.run(call, cwd=folder, check=True, capture_output=True, text=True).stdout


@pytest.fixture
def trained(tmp_path):
    rows = np.random.default_rng(1).integers(0, 100, (300, 3))
    labels = np.where(rows[:, 0] + rows[:, 1] > 100, "high", "low")
    lines = [f"{a},{b},{c},{label}\n" for (a, b, c), label in zip(rows, labels, strict=True)]
    (tmp_path / "rows.csv").write_text("".join(lines))
    model = glyphwalk.train(samples=rows, labels=labels, trees=2, nodes=12)
    model.save(tmp_path / "m.gwm")
    return model, rows, labels


@pytest.fixture
def page(tmp_path):
    draw = "convert -size 1200x260 xc:white -font DejaVu-Sans-Mono -pointsize 50 -depth 8 -annotate +60+90"
    subprocess.run([*draw.split(), "\n".join(LINES), tmp_path / "page.png"], check=True)
    return tmp_path / "page.png"


def test_training_and_the_reports_equal_the_command_s(trained, tmp_path):
    model, rows, labels = trained
    command(tmp_path, "train --samples rows.csv --trees 2 --nodes 12 -o command.gwm")
    assert (tmp_path / "m.gwm").read_bytes() == (tmp_path / "command.gwm").read_bytes()
    errors = json.loads(command(tmp_path, "eval rows.csv -m m.gwm --json"))
    assert dict(model.evaluate(rows, labels)) == dict(model.evaluate(tmp_path / "rows.csv")) == errors
    results = json.loads(command(tmp_path, "classify rows.csv -m m.gwm --json --scores"))["results"]
    assert model.classify(tmp_path / "rows.csv", scores=True) == results
    assert dict(model.inspect()) == json.loads(command(tmp_path, "inspect m.gwm --json"))
    assert model.export(tree=1) == command(tmp_path, "export m.gwm --tree 1")


def test_verify_has_the_command_s_defaults(trained, tmp_path):
    model = trained[0]
    expected = json.loads(command(tmp_path, "verify -m m.gwm --json"))
    model.generate(tmp_path / "rtl")
    assert dict(model.verify(junit=tmp_path / "report.xml")) == {"passed": True, **expected}
    assert "<testsuite" in (tmp_path / "report.xml").read_text()
    assert model.verify(tmp_path / "rows.csv", rtl=tmp_path / "rtl").glyphs == 300


@pytest.mark.parametrize("job", ["gen", "train"])
def test_each_flag_is_a_keyword(job, trained, tmp_path):
    others = {"help", "model", "output", "font", "pages", "samples", "labels"}
    flags = set(re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(tmp_path, f"{job} -h"), re.MULTILINE)) - others
    assert len(flags) > 10
    for name in (flag.replace("-", "_") for flag in flags - {"name", "label-column"}):
        # A value that no option takes is refused under the option's name, and not as an unknown option.
        with pytest.raises(ValueError, match=name) as refusal:
            slip = {name: object()}
            if job == "gen":
                trained[0].generate(tmp_path, **slip)
            else:
                glyphwalk.train(samples=tmp_path / "rows.csv", **slip)
        assert "there is no option" not in str(refusal.value)


def test_a_batch_is_written_in_any_format_and_a_bad_file_is_told(page, tmp_path):
    (tmp_path / "bad.png").write_text("no picture")
    with pytest.warns(glyphwalk.GlyphwalkWarning, match="bad.png"):
        assert glyphwalk.read_batch([page, tmp_path / "bad.png"], output_dir=tmp_path / "out") == 1
    assert (tmp_path / "out/page.txt").read_text().splitlines() == LINES
    assert glyphwalk.read_batch(page, tmp_path / "page.hocr") == 0
    assert (tmp_path / "page.hocr").read_text() == command(tmp_path, f"read {page} --format hocr")


def test_a_transcript_corrects_a_batch(page, tmp_path):
    corrected = [*LINES[:-1], LINES[-1] + " (sic)"]
    page.with_suffix(".gt.txt").write_text("\n".join(corrected))
    for transcript in [True, tmp_path, page.with_suffix(".gt.txt")]:
        assert glyphwalk.read_batch(page, tmp_path / "out.txt", transcript=transcript) == 0
        assert (tmp_path / "out.txt").read_text().splitlines() == corrected


def test_a_model_is_adapted_as_by_the_command(page, tmp_path):
    command(tmp_path, "read page.png --adapt --save-model command.gwm")
    glyphwalk.adapt(page).save(tmp_path / "adapted.gwm")
    assert (tmp_path / "adapted.gwm").read_bytes() == (tmp_path / "command.gwm").read_bytes()


def test_a_screen_is_trained_read_and_verified_as_by_the_command(tmp_path):
    font, picture = "/usr/share/fonts/X11/misc/9x15.pcf.gz", tmp_path / "screen.png"
    draw = f"convert -size 44x17 xc:navy -fill yellow -font {font} -pointsize 15 -annotate +4+14 2049 {picture}"
    subprocess.run(draw.split(), check=True)
    model = glyphwalk.train(fonts=font, cell=(9, 15), charset="0123456789", nodes=200)
    model.save(tmp_path / "m.gwm")
    command(tmp_path, f"train --font {font} --cell 9x15 --charset 0123456789 --nodes 200 -o command.gwm")
    assert (tmp_path / "m.gwm").read_bytes() == (tmp_path / "command.gwm").read_bytes()
    reading = glyphwalk.read(picture, model, cell="9x15+4+2")
    assert reading.text == "2049\n" and not any(glyph.rejected for glyph in reading.pages[0].glyphs)
    assert glyphwalk.read(picture, model, cell="9x15+4+2", engine="verilator") == reading
    model.generate(tmp_path / "rtl", video="64x32", cell="9x15+4+2", pixels_per_beat=2)
    report = model.verify(picture)
    assert (report["glyphs"], report["mismatches"], report["source_stalls"]) == (4, 0, 0)


def test_a_model_is_trained_for_its_luts_as_by_the_command(trained, tmp_path):
    _, rows, labels = trained
    small = glyphwalk.train(samples=rows, labels=labels, max_luts=60, input_type="u7", plot=tmp_path / "curve.svg")
    small.save(tmp_path / "small.gwm")
    command(tmp_path, "train --samples rows.csv --max-luts 60 --input-type u7 -o command.gwm")
    assert (tmp_path / "small.gwm").read_bytes() == (tmp_path / "command.gwm").read_bytes()
    assert small.evaluate(rows, labels)["errors"] < 15 and "<svg" in (tmp_path / "curve.svg").read_text()

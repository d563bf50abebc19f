"""A model from a data frame to Verilog, and the package around it."""

import pickle
import subprocess
import sys
from pathlib import Path

import glyphwalk
import numpy as np
import pytest
from sklearn.ensemble import GradientBoostingClassifier, RandomForestClassifier, RandomForestRegressor
from sklearn.metrics import roc_auc_score


@pytest.fixture
def fitted(table):
    frame, labels = table
    rows = frame[["size mm", "shop"]].rename(columns={"shop": "<b>shop"})
    return GradientBoostingClassifier(n_estimators=4, max_depth=2).fit(rows, labels), rows, labels


def test_a_quantized_model_s_core_is_verified_and_a_spoiled_one_is_not(fitted, tmp_path):
    estimator, rows, labels = fitted
    small = glyphwalk.convert(estimator).quantize("u8", calibrate=rows, labels=labels, max_loss=2)
    assert small.is_quantized and (small.predict(rows) == estimator.predict(rows)).mean() > 0.85
    assert tmp_path / "sizes.v" in small.generate(tmp_path, backend="unrolled", name="sizes", user_bits=4)
    assert "s_axis_tuser" in (tmp_path / "sizes.v").read_text()
    report = small.verify(rows, prove=True)
    assert report.passed and report.glyphs == len(rows) and report["mismatches"] == 0
    assert small.synth("xc7").luts > 0

    verilog = (tmp_path / "sizes.v").read_text()
    (tmp_path / "sizes.v").write_text(verilog.replace("assign m_axis_tdata = ", "assign m_axis_tdata = 32'd1 ^ "))
    with pytest.raises(glyphwalk.VerificationError) as failure:
        small.verify(rows)
    assert failure.value.report.mismatches > 0


def test_a_detector_is_quantized_at_a_threshold_within_limits_and_again_alike(tmp_path):
    rows = np.random.default_rng(1).normal(size=(1500, 3))
    labels = (rows[:, 0] + rows[:, 1] > 1).astype(int)
    estimator = RandomForestClassifier(20, max_depth=4, random_state=1).fit(rows[:500], labels[:500])
    model, known = glyphwalk.convert(estimator), {"calibrate": rows[:500], "labels": labels[:500]}
    new = {"validate": rows[500:], "validate_labels": labels[500:]}
    small = model.quantize("u8", **known, **new, threshold=0.3, max_luts=250, metric="auc", scales="shift")
    assert small.report.estimated_luts <= 250 and small.report["validation"]["loss"] < 1
    assert (small.predict(rows) == (estimator.predict_proba(rows)[:, 1] > 0.3)).mean() > 0.95
    assert model.quantize(like=small).report["features"] == small.report["features"]
    figures = model.evaluate(rows, labels, roc=tmp_path / "roc.svg", beside=small)
    assert figures.auc == pytest.approx(roc_auc_score(labels, estimator.predict_proba(rows)[:, 1]), abs=1e-4)
    assert "quantized, AUC" in (tmp_path / "roc.svg").read_text()


def test_a_regressor_is_quantized(table):
    rows = table[0][["shop", "class"]].fillna(0)
    estimator = RandomForestRegressor(3, random_state=1).fit(rows, table[0]["size mm"])
    small = glyphwalk.convert(estimator).quantize(["u5", "u4"], calibrate=rows, labels=table[0]["size mm"])
    np.testing.assert_allclose(small.predict(rows), estimator.predict(rows), atol=1e-3)


def test_a_model_is_saved_pickled_and_run_by_the_command(fitted, tmp_path):
    estimator, rows, _ = fitted
    model, expected = glyphwalk.convert(estimator), list(estimator.predict(rows))
    model.save(tmp_path / "m.gwm")
    for copy in (glyphwalk.load(tmp_path / "m.gwm"), pickle.loads(pickle.dumps(model))):
        assert list(copy.predict(rows)) == list(copy.predict(rows.values.tolist())) == expected
    rows.to_csv(tmp_path / "rows.csv", index=False)
    command = [Path(sys.executable).with_name("glyphwalk"), "classify", "rows.csv", "-m", "m.gwm"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True).split() == expected
    assert subprocess.run(command, capture_output=True, check=False).returncode == 2


def test_a_model_prints_its_names_as_text(fitted):
    model = glyphwalk.convert(fitted[0])
    assert "size mm, <b>shop" in repr(model) and "high, low, middle" in repr(model)
    assert "&lt;b&gt;shop" in model._repr_html_()


def test_slips_raise_ordinary_exceptions(fitted, tmp_path):
    estimator, rows, _ = fitted
    model = glyphwalk.convert(estimator)
    (tmp_path / "junk").write_text("junk")
    for kind, cause, slip in [
        (ValueError, "3 values, and the model takes 2", lambda: model.predict(np.zeros((2, 3)))),
        (ValueError, "two dimensions", lambda: model.predict([1, 2])),
        (ValueError, "lacks the columns", lambda: model.predict(rows.rename(columns=str.upper))),
        (ValueError, "'size mm' takes numbers", lambda: model.predict(rows.assign(**{"size mm": "big"}))),
        (ValueError, "no input type", lambda: model.quantize("u99")),
        (ValueError, "does not fit u8", lambda: model.quantize("u8").predict([[256, 0]])),
        (ValueError, "back.?end", lambda: model.generate(tmp_path, backend="rolled")),
        (ValueError, "colour", lambda: model.generate(tmp_path, colour=1)),
        (ValueError, "junk: not a glyphwalk model", lambda: glyphwalk.load(tmp_path / "junk")),
        (FileNotFoundError, "absent", lambda: glyphwalk.convert(tmp_path / "absent")),
        (FileNotFoundError, "absent", lambda: glyphwalk.read(tmp_path / "absent")),
        (OSError, "absent", lambda: model.save(tmp_path / "absent" / "m.gwm")),
    ]:
        with pytest.raises(kind, match=cause):
            slip()
    assert model.predict(np.zeros((0, 2))).shape == (0,)


def test_a_page_is_read_from_a_file_and_from_an_array(tmp_path):
    lines = ["The quick brown fox jumps over", "the lazy dog, and runs back home."]
    draw = "convert -size 1200x260 xc:white -font DejaVu-Sans-Mono -pointsize 50 -depth 8 -annotate +60+90"
    subprocess.run([*draw.split(), "\n".join(lines), tmp_path / "page.pgm"], check=True)
    grey = np.frombuffer((tmp_path / "page.pgm").read_bytes()[-1200 * 260 :], np.uint8).reshape(260, 1200)
    for reading in (glyphwalk.read(tmp_path / "page.pgm"), glyphwalk.read(grey)):
        assert reading.text.splitlines() == lines
        assert all(lines[glyph.line][glyph.column] == glyph.text for glyph in reading.pages[0].glyphs)
    part = glyphwalk.read(grey, region="1200x110+0+0", rotate=0, pitch=30.1, columns=1)
    assert part.text.splitlines() == lines[:1]


def test_only_numpy_is_imported():
    script = "import sys, glyphwalk; print({'sklearn', 'pandas', 'xgboost', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"

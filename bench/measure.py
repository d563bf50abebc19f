"""The benchmark itself; bench/run installs its tools and calls it."""

import argparse
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from harness import GLYPHWALK, RELEASE, ROOT, TESSERACT_LANGUAGES, Command, Run, run, table

TYPESCRIPTS = ["carbon", "czech", "french-1984", "typed-1939", "typed-1942"]


def test_pages(data: Path) -> dict[str, list[Path]]:
    folders = sorted(data.glob("pages/*/test"))
    return {folder.parent.name: sorted(p for p in folder.iterdir() if p.suffix != ".txt") for folder in folders}


def measure_page(name: str, page: Path, scratch: Path) -> list[float]:
    """Seconds for glyphwalk, for its decoding alone, for Tesseract and for Ocrad; then glyphwalk's megabytes."""
    ours = run([GLYPHWALK, "read", page], repeats=5)
    decoding = statistics.median(float(run([RELEASE / "time-decoding", page]).output) for _ in range(3))
    tesseract = run(["tesseract", page, "-", "--psm", "6", "-l", TESSERACT_LANGUAGES.get(name, "eng")])
    # Ocrad cannot read JPEG, and is not charged for the conversion.
    run(["convert", page, "-colorspace", "Gray", scratch / "page.pgm"])
    ocrad = run(["ocrad", scratch / "page.pgm"], repeats=3)
    return [ours.seconds, decoding, tesseract.seconds, ocrad.seconds, ours.megabytes]


def read(data: Path, scratch: Path) -> None:
    sets = {name: [measure_page(name, page, scratch) for page in pages] for name, pages in test_pages(data).items()}
    sets |= {
        "typescripts": [page for name in TYPESCRIPTS for page in sets[name]],
        "all": [page for pages in sets.values() for page in pages],
    }
    rows = []
    for name, pages in sets.items():
        ours, decoding, tesseract, ocrad = (1000 * statistics.mean(page[at] for page in pages) for at in range(4))
        peers = [f"{peer:.0f} ({peer / ours:.1f}x)" for peer in (tesseract, ocrad)]
        rows.append([name, f"{ours:.0f}", f"{decoding / ours:.0%}", *peers, f"{max(page[4] for page in pages):.0f}"])
    table(["Set", "glyphwalk, ms a page", "Of which decoding", "Tesseract", "Ocrad", "Peak MB"], rows)


def batch(data: Path, scratch: Path) -> None:
    pages = [page for name in TYPESCRIPTS for page in test_pages(data)[name]]
    one = test_pages(data)["typed-1939"][0]
    run(["convert", one, scratch / "one.pgm"])
    run(["convert", "(", *[one] * 5, "+append", ")", "+clone", "-append", scratch / "ten.pgm"])
    rows = []
    for what, files, cores in [
        (f"{len(pages)} pages, one core", pages, 1),
        (f"{10 * len(pages)} pages, one core", 10 * pages, 1),
        (f"{10 * len(pages)} pages, two cores", 10 * pages, 2),
        ("one page as PGM", [scratch / "one.pgm"], 1),
        ("that page ten times on one sheet", [scratch / "ten.pgm"], 1),
    ]:
        done = run([GLYPHWALK, "read", *files], cores, repeats=3 if len(files) == 1 else 1)
        rows.append([what, f"{done.seconds:.3f}", f"{done.megabytes:.0f}"])
    table(["`read`", "Seconds", "Peak MB"], rows)


def mono_font() -> str:
    return run(["fc-match", "--format=%{file}", "DejaVu Sans Mono"]).output


def train_mono(model: Path, *more: str) -> Run:
    return run([GLYPHWALK, "train", "--font", mono_font(), "-o", model, *more], cores=2)


def time_engine(model: Path) -> Any:
    return run([RELEASE / "time-engine", "print", model]).json()


def millions(rate: float) -> str:
    return f"{rate / 1e6:.1f} M"


def verify(data: Path, scratch: Path) -> None:
    trained = train_mono(scratch / "mono.gwm")
    rows = [["`train --font`, 3x2,000 nodes", f"{trained.seconds:.1f} s, {trained.megabytes:.0f} MB"]]
    for name in test_pages(data):
        if (folder := data / "pages" / name / "train").is_dir():
            fitted = run([GLYPHWALK, "train", "--pages", folder, "-o", scratch / "fitted.gwm"], cores=2)
            rows.append([f"`train --pages`, {name}", f"{fitted.seconds:.1f} s, {fitted.megabytes:.0f} MB"])

    def verified(*more: str, repeats: int = 1) -> Run:
        command: Command = [GLYPHWALK, "verify", "-m", scratch / "mono.gwm", "--json", *more]
        return run(command, cores=2, repeats=repeats, GLYPHWALK_CACHE=str(scratch / "cache"))

    rows.append(["`verify`, 3x2,000 nodes, with its first build", f"{verified().seconds:.1f} s"])
    for what, more in [
        ("its own frames", ["--glyphs", "300000"]),
        ("office glyphs", ["--font", mono_font(), "--glyphs", "300000"]),
    ]:
        done = verified(*more, repeats=3)
        glyphs, cycles = (done.json()[key] for key in ("glyphs", "cycles"))
        rate = f"{glyphs / done.seconds:,.0f} glyphs/s, of {cycles / glyphs:.0f} cycles each"
        rows.append([f"`verify`, cached, on {what}", rate])
    table(["On two cores", "Measured"], rows)


def engine(_data: Path, scratch: Path) -> None:
    train_mono(scratch / "mono.gwm")
    timed = time_engine(scratch / "mono.gwm")
    rows = [
        ["Glyphs that the first stage decides", millions(timed["first_stage"])],
        [f"All glyphs, of which {timed['deferred_share']:.0%} go on to the shifts", millions(timed["worn"])],
    ]
    table(["3x2,000 nodes, synthetic worn print", "Glyphs a second"], rows)


def fpga(_data: Path, scratch: Path) -> None:
    whole, small = scratch / "mono.gwm", scratch / "small.gwm"
    train_mono(whole)
    train_mono(small, "--fit", "hx8k")
    cpu, rows = {model: time_engine(model) for model in (whole, small)}, []
    for model, options in [
        (whole, "--device up5k --table ram"),
        (small, "--device hx8k"),
        (whole, "--device ecp5-25f"),
        (whole, "--device ecp5-25f --lanes 4 --bus-width 128"),
        (whole, "--device ecp5-85f --lanes 8 --bus-width 256"),
    ]:
        core = run([GLYPHWALK, "synth", "-m", model, "--font", mono_font(), "--json", *options.split()], 2).json()
        rates = [millions(rate) for rate in (core["glyphs_per_second"], cpu[model]["office"])]
        rows.append([f"`{options}`", f"{cpu[model]['nodes']:,}", *rates])
    table(["`synth`", "Nodes", "FPGA, glyphs a second", "One CPU core"], rows)


def scripts(data: Path) -> dict[str, list[Path]]:
    """The other scripts of this folder, with their arguments."""
    on_data = ["accuracy", "cores", "walker", "system", "c_model", "choosing"]
    return {"forest": [data / "mnist"], "large_models": [], "glyph_cores": []} | {name: [data] for name in on_data}


def main() -> None:
    parts = {part.__name__: part for part in (read, batch, verify, engine, fpga)}
    names = [*parts, *scripts(Path())]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for chosen in arguments.only:
            if chosen in parts:
                parts[chosen](arguments.data, Path(scratch))
            else:
                # In a process of its own, since a child's peak memory counts what its parent held.
                script = ROOT / f"bench/{chosen}.py"
                subprocess.run([sys.executable, script, *scripts(arguments.data)[chosen]], check=True)


if __name__ == "__main__":
    main()

"""The benchmark itself; bench/run installs its tools and calls it."""

import statistics
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from harness import (
    GLYPHWALK,
    RELEASE,
    ROOT,
    TESSERACT_LANGUAGES,
    Command,
    Run,
    millions,
    mono_font,
    run,
    run_parts,
    table,
    time_engine,
    train_mono,
)

TYPESCRIPTS = ["carbon", "czech", "french-1984", "typed-1939", "typed-1942"]


def test_pages(data: Path) -> dict[str, list[Path]]:
    folders = [*sorted(data.glob("pages/*/test")), data / "books/test"]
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
        "receipts": [page for name, pages in sets.items() if "receipt" in name for page in pages],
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


def script(name: str, folder: str | None = ".") -> Callable[[Path, Path], None]:
    """Another script as a part, which is given that folder of DATA."""

    def part(data: Path, _scratch: Path) -> None:
        # In a process of its own, since a child's peak memory counts what its parent held.
        subprocess.run([sys.executable, ROOT / f"bench/{name}.py", *([data / folder] if folder else [])], check=True)

    part.__name__ = name
    return part


if __name__ == "__main__":
    scripts = [
        script("forest", "mnist"),
        script("classify", None),
        script("large_models", None),
        script("glyph_cores", None),
    ]
    scripts += map(script, ["accuracy", "budget", "cores", "walker", "system", "scanner", "c_model", "choosing"])
    scripts += map(script, ["proof", "video", "lut_training", "proofreading"])
    run_parts(__doc__, read, batch, verify, engine, *scripts)

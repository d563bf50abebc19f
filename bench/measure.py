"""The benchmark itself; bench/run installs its tools and calls it. Times are wall-clock, of whole processes."""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
GLYPHWALK = RELEASE / "glyphwalk"
CORES = sorted(os.sched_getaffinity(0))
Command = Sequence[str | Path]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str


def run(command: Command, cores: int = 1, repeats: int = 1, **environment: str) -> Run:
    """The median of some runs, each held to so many cores."""
    # Children inherit this.
    os.sched_setaffinity(0, CORES[:cores])
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            process = subprocess.Popen(
                command,
                stdout=output,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OMP_THREAD_LIMIT": "1"} | environment,
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                sys.exit(f"{command} failed with status {process.returncode}")
            output.seek(0)
            runs.append(Run(seconds, usage.ru_maxrss * 1024 / 1e6, output.read().decode(errors="replace")))
    return sorted(runs, key=lambda one: one.seconds)[repeats // 2]


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for row in [headings, ["---"] * len(headings), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def test_pages(data: Path) -> dict[str, list[Path]]:
    folders = sorted(data.glob("pages/*/test"))
    return {folder.parent.name: sorted(p for p in folder.iterdir() if p.suffix != ".txt") for folder in folders}


def measure_page(name: str, page: Path, scratch: Path) -> list[float]:
    """Seconds for glyphwalk, for its decoding alone, for Tesseract and for Ocrad; then glyphwalk's megabytes."""
    ours = run([GLYPHWALK, "read", page], repeats=5)
    decoding = statistics.median(float(run([RELEASE / "examples/decode", page]).output) for _ in range(3))
    tesseract = run(["tesseract", page, "-", "--psm", "6", "-l", "fra" if "french" in name else "eng"])
    # Ocrad cannot read JPEG, and is not charged for the conversion.
    run(["convert", page, "-colorspace", "Gray", scratch / "page.pgm"])
    ocrad = run(["ocrad", scratch / "page.pgm"], repeats=3)
    return [ours.seconds, decoding, tesseract.seconds, ocrad.seconds, ours.megabytes]


def read(data: Path, scratch: Path) -> None:
    sets = {name: [measure_page(name, page, scratch) for page in pages] for name, pages in test_pages(data).items()}
    sets["all"] = [page for pages in sets.values() for page in pages]
    rows = []
    for name, pages in sets.items():
        ours, decoding, tesseract, ocrad = (1000 * statistics.mean(page[at] for page in pages) for at in range(4))
        peers = [f"{peer:.0f} ({peer / ours:.1f}x)" for peer in (tesseract, ocrad)]
        rows.append([name, f"{ours:.0f}", f"{decoding / ours:.0%}", *peers, f"{max(page[4] for page in pages):.0f}"])
    table(["Set", "glyphwalk, ms a page", "Of which decoding", "Tesseract", "Ocrad", "Peak MB"], rows)


def batch(data: Path, scratch: Path) -> None:
    pages = [page for pages in test_pages(data).values() for page in pages]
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
        done = run([GLYPHWALK, "read", *files], cores, repeats=1 if len(files) > len(pages) else 3)
        rows.append([what, f"{done.seconds:.3f}", f"{done.megabytes:.0f}"])
    table(["`read`", "Seconds", "Peak MB"], rows)


def verify(data: Path, scratch: Path) -> None:
    font = run(["fc-match", "--format=%{file}", "DejaVu Sans Mono"]).output
    trained = run([GLYPHWALK, "train", "--font", font, "-o", scratch / "mono.gwm"], cores=2)
    rows = [["`train --font`, 3x2,000 nodes", f"{trained.seconds:.1f} s, {trained.megabytes:.0f} MB"]]
    for name in test_pages(data):
        if (folder := data / "pages" / name / "train").is_dir():
            fitted = run([GLYPHWALK, "train", "--pages", folder, "-o", scratch / "fitted.gwm"], cores=2)
            rows.append([f"`train --pages`, {name}", f"{fitted.seconds:.1f} s, {fitted.megabytes:.0f} MB"])

    def verified(*more: str) -> Run:
        command: Command = [GLYPHWALK, "verify", "-m", scratch / "mono.gwm", "--json", *more]
        return run(command, cores=2, GLYPHWALK_CACHE=str(scratch / "cache"))

    rows.append(["`verify`, 3x2,000 nodes, with its first build", f"{verified().seconds:.1f} s"])
    for what, more in [
        ("its own frames", ["--glyphs", "100000"]),
        ("office glyphs", ["--font", font, "--glyphs", "300000"]),
    ]:
        done = verified(*more)
        rows.append(
            [f"`verify`, cached, on {what}", f"{json.loads(done.output)['glyphs'] / done.seconds:,.0f} glyphs/s"]
        )
    table(["On two cores", "Measured"], rows)


def engine(data: Path, _scratch: Path) -> None:
    os.sched_setaffinity(0, CORES)
    subprocess.run([sys.executable, ROOT / "bench/forest.py", "--mnist", data / "mnist"], check=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (read, batch, verify, engine)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", type=lambda names: names.split(","), default=list(parts), help=",".join(parts))
    arguments = parser.parse_args()
    folder = Path(tempfile.mkdtemp())
    try:
        for chosen in arguments.only:
            parts[chosen](arguments.data, folder)
    finally:
        shutil.rmtree(folder)

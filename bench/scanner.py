"""Measures the scanner of examples/scanner beside Tesseract, and prints the tables of docs/scanner.md.

DATA holds pages/. It needs a release build, and the tools that examples/scanner/run installs.
No figure depends on this machine.
"""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from accuracy import errors, tesseract, transcripts
from harness import GLYPHWALK, RELEASE, ROOT, run, run_parts, table

sys.path.append(str(ROOT / "examples/scanner"))
import scan

os.environ["SCANNER_EXAMPLE"] = str(RELEASE / "examples/scanner")
TYPED = ["typed-1939", "typed-1942"]


def model_for(pages: Path, scratch: Path) -> Path:
    """A set without training pages is read with the built-in model."""
    if not (pages / "train").is_dir():
        return ROOT / "sw/model/builtin/builtin.gwm"
    model = scratch / f"{pages.name}.gwm"
    if not model.exists():
        run([GLYPHWALK, "train", "--pages", pages / "train", "--trees", "5", "--nodes", "1500", "-o", model], cores=2)
    return model


def build(pages: Path, scratch: Path) -> Any:
    return scan.Scanner(model_for(pages, scratch), Path(tempfile.mkdtemp(dir=scratch)))


def row(title: str, counts: list[int], reports: list[Any]) -> list[str]:
    characters, *wrong = counts
    return [
        title,
        f"{characters:,}",
        *(f"{count / characters:.2%}" for count in wrong),
        f"{max(report['cycles'] for report in reports) / 1e6:.1f} M",
        f"{sum(report['cpu_cycles'] for report in reports) / len(reports) / 1e6:,.0f} M",
        *(str(sum(report[key] for report in reports)) for key in ("late", "mismatches")),
    ]


def measure(pages: Path, scratch: Path) -> tuple[list[int], list[Any]]:
    """A set's characters, Tesseract's errors and the scanner's; and the report on each page."""
    scanner = build(pages, scratch)
    reports = {page: scanner.scan(scan.load_page(page, scanner.folder)) for page in transcripts(pages)}
    ours = errors(pages, lambda page: reports[page]["text"])
    return [sum(map(len, transcripts(pages).values())), tesseract(pages), ours], list(reports.values())


def print_sets(sets: list[Path], scratch: Path) -> None:
    measured = {pages.name: measure(pages, scratch) for pages in sets}
    counts, reports = zip(*measured.values(), strict=True)
    measured["Pooled"] = [*map(sum, zip(*counts, strict=True))], [report for some in reports for report in some]
    headings = ["Set", "Characters", "Tesseract", "Scanner", "Most clocks", "CPU alone", "Late pages", "Mismatches"]
    table(headings, [row(title, *figures) for title, figures in measured.items()])


def typed(data: Path, scratch: Path) -> None:
    print_sets([data / "pages" / name for name in TYPED], scratch)


def others(data: Path, scratch: Path) -> None:
    print_sets([pages for pages in sorted(data.glob("pages/*")) if pages.name not in TYPED], scratch)


def board(data: Path, scratch: Path) -> None:
    scanner = build(data / "pages" / TYPED[1], scratch)
    report = scanner.route("ulx3s") | {"ram_bytes": 4 * scanner.ram_words}
    keys = ["luts", "flip_flops", "multipliers", "block_rams", "ram_bytes", "fmax_mhz"]
    headings = ["LUTs", "Flip-flops", "Multipliers", "Block RAMs", "The CPU's bytes", "MHz after routing"]
    table(headings, [[f"{report[key]:,}" for key in keys]])


if __name__ == "__main__":
    run_parts(__doc__, typed, others, board)

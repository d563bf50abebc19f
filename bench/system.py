"""Measures the system on a chip of examples/soc, and prints the tables of docs/soc.md.

DATA holds tables/ and pages/. It needs a release build, and the tools that examples/soc/run installs.
No figure depends on this machine.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from harness import GLYPHWALK, ROOT, Command, run_parts, table, train_mono
from tabular import NAMES, Case

ROWS, GLYPHS = 1000, 500
HEADINGS = ["Model", "Options", "CPU alone", "With the core", "Speed-up", "One at a time"]


def system(model: Path, sets: list[Path], options: str) -> Any:
    """What the example reports. A mismatch ends the run."""
    command: Command = [sys.executable, "-B", ROOT / "examples/soc/soc.py", model, *sets, *options.split(), "--json"]
    environment = os.environ | {"GLYPHWALK": str(GLYPHWALK)}
    return json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)


def cycles(title: str, model: Path, sets: list[Path], options: str) -> list[str]:
    limit = ROWS if sets[0].suffix == ".csv" else GLYPHS
    report = system(model, sets, f"--limit {limit} {options}")
    each = [f"{report[key] / report['samples']:,.0f}" for key in ("cpu_cycles", "accelerated_cycles")]
    return [
        title,
        options and f"`{options}`",
        *each,
        f"{report['speed_up']:.1f}",
        f"{report['single_sample_cycles']:,}",
    ]


def boosted(data: Path, folder: Path, title: str) -> tuple[Path, list[Path]]:
    """A table's XGBoost model and its test rows. The title is the table's name, a comma, and the model's form."""
    name, form = title.split(", ")
    case = Case(name, data, folder)
    return case.model(form), [case.file("test.csv")]


def tables(data: Path, folder: Path) -> None:
    cases = [(f"{name}, exact", "") for name in NAMES]
    cases += [("magic, pruned", "")]
    variants = ["--bus axi-lite", "--no-dma", "--backend walker", "--backend walker --lanes 4 --table ram"]
    cases += [("magic, exact", options) for options in variants]
    cases += [("magic, float", "")]
    table(HEADINGS, [cycles(title, *boosted(data, folder, title), options) for title, options in cases])


def glyphs(data: Path, folder: Path) -> None:
    pages, three = sorted(data.glob("pages/*/test")), folder / "three.gwm"
    train_mono(three, "--trees", "3", "--nodes", "2000")
    built_in = ROOT / "sw/model/builtin/builtin.gwm"
    table(HEADINGS, [cycles("built-in", built_in, pages, ""), cycles("three trees", three, pages, "")])


def boards(data: Path, folder: Path) -> None:
    rows = []
    for board, title in [("ulx3s", "magic, pruned")]:
        report = system(*boosted(data, folder, title), f"--board {board}")
        figures = [f"{report[key]:,}" for key in ("luts", "flip_flops", "block_rams", "fmax_mhz", "board_clock_mhz")]
        rows.append([board, title, *figures])
    table(["Board", "Model", "LUTs", "Flip-flops", "Block RAMs", "MHz after routing", "The board's MHz"], rows)


if __name__ == "__main__":
    run_parts(__doc__, tables, glyphs, boards)

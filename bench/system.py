"""Measures the system on a chip of examples/soc, and prints the tables of docs/soc.md.

Usage: python bench/system.py DATA [tables] [glyphs] [boards]   (DATA holds tables/ and pages/)
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from harness import GLYPHWALK, ROOT, Command, run, table

GLYPHS = "1000"


def system(model: Path, sets: list[Path], options: str) -> Any:
    command: Command = [sys.executable, "-B", ROOT / "examples/soc/soc.py", model, *sets, *options.split(), "--json"]
    environment = os.environ | {"GLYPHWALK": str(GLYPHWALK)}
    return json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)


def cycles(title: str, model: Path, sets: list[Path], options: str) -> list[str]:
    report = system(model, sets, options)
    each = [f"{report[key] / report['samples']:,.1f}" for key in ("cpu_cycles", "accelerated_cycles")]
    alone = f"{report['single_sample_cycles']:,}"
    return [title, f"`{report['hardware']}`", *each, f"{report['speed_up']:.1f}", alone]


def main() -> None:
    data, parts = Path(sys.argv[1]).resolve(), sys.argv[2:] or ["tables", "glyphs", "boards"]
    headings = ["Model", "Hardware", "CPU alone", "With the core", "Speed-up", "One at a time"]
    with tempfile.TemporaryDirectory(prefix="glyphwalk-") as work:
        folder = Path(work)

        def quantized(name: str) -> tuple[Path, list[Path]]:
            run([GLYPHWALK, "import", data / "tables" / name / "xgboost.json", "-o", folder / "float.gwm"])
            run([GLYPHWALK, "quantize", folder / "float.gwm", "-o", folder / f"{name}.gwm", "--input-type", "u8"])
            return folder / f"{name}.gwm", [data / "tables" / name / "test.csv"]

        if "tables" in parts:
            cases = [("magic", options) for options in ("", "--bus axi-lite", "--no-dma", "--backend walker")]
            cases += [("pendigits", ""), ("satimage", "")]
            table(headings, [cycles(name, *quantized(name), options) for name, options in cases])
        if "glyphs" in parts:
            pages, three = sorted(data.glob("pages/*/test")), folder / "three.gwm"
            font = run(["fc-match", "--format=%{file}", "DejaVu Sans Mono"]).output
            run([GLYPHWALK, "train", "--font", font, "--trees", "3", "--nodes", "2000", "-o", three], cores=2)
            rows = []
            for title, model in [("built-in", ROOT / "sw/model/builtin/builtin.gwm"), ("three trees", three)]:
                for options in ("", "--vote host") + ("--no-dma",) * (model == three):
                    rows.append(cycles(title, model, pages, f"--limit {GLYPHS} {options}"))
            table(headings, rows)
        if "boards" in parts:
            keys = ["luts", "flip_flops", "block_rams", "fmax_mhz", "board_clock_mhz"]
            report = system(*quantized("magic"), "--board ulx3s")
            table(keys, [[str(report[key]) for key in keys]])


if __name__ == "__main__":
    main()

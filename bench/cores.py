"""Measures the cores of the three tabular models, beside TreeLUT, conifer and the fastest CPU library.

DATA holds tables/NAME/{train.csv,test.csv,xgboost.json}. Sizes and clocks are post-route or from Yosys, and rates
are clocks over simulated cycles; no board is used. CPU rates are of one thread, in CPU time.
"""

import argparse
import csv
import statistics
import struct
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import conifer_core
import numpy as np
import treelite
import xgboost
from forest import Array, time_glyphwalk, time_tl2cgen, timed
from harness import GLYPHWALK, run, table
from measure import mono_font, train_mono

# TreeLUT's LUTs and test accuracy on these models, with the fewest leaf bits that stay within half a point of the
# float model. They were counted once by the rule of `core_luts`, without a handshake; this script does not run it.
TREELUT = {"magic": (1456, 86.85), "pendigits": (1743, 97.98), "satimage": (1716, 88.95)}
UNROLLED = ["--backend", "unrolled", "--bus-width", "row"]


@dataclass(frozen=True)
class Case:
    name: str
    folder: Path
    scratch: Path

    def model(self, kind: str) -> Path:
        """`model` as imported, `exact` with u8 inputs, or `small` with --max-loss 0.5."""
        path = self.scratch / f"{kind}.gwm"
        if not path.exists() and kind == "model":
            run([GLYPHWALK, "import", self.folder / "xgboost.json", "-o", path])
        elif not path.exists():
            search = ["--calibrate", str(self.folder / "train.csv"), "--max-loss", "0.5"] * (kind == "small")
            run([GLYPHWALK, "quantize", self.model("model"), "-o", path, "--input-type", "u8", *search], 2)
        return path

    def test(self) -> tuple[Array, Array]:
        with (self.folder / "test.csv").open() as file:
            numbers = np.array(list(csv.reader(file))[1:], dtype=np.float32)
        return np.ascontiguousarray(numbers[:, :-1]), numbers[:, -1].astype(int)

    def accuracy(self, kind: str) -> float:
        report = run([GLYPHWALK, "eval", self.folder / "test.csv", "-m", self.model(kind), "--json"]).json()
        return 100 * float(report["accuracy"])

    def synth(self, kind: str, device: str, *options: str) -> Any:
        model, rows = self.model(kind), self.folder / "test.csv"
        return run([GLYPHWALK, "synth", rows, "-m", model, "--device", device, "--json", *options], 2).json()


def millions(rate: float) -> str:
    return f"{rate / 1e6:.3g} M"


def size(cases: list[Case]) -> None:
    rows, ratios = [], []
    for case in cases:
        luts = case.synth("small", "ecp5-25f", *UNROLLED, "--no-route")["core_luts"]
        peer, peer_accuracy = TREELUT[case.name]
        ratios.append(peer / luts)
        own = f"{luts:,}, {case.accuracy('small'):.2f}%"
        rows.append([case.name, f"{case.accuracy('model'):.2f}%", f"{peer:,}, {peer_accuracy}%", own, f"{ratios[-1]:.1f}"])
    rows.append(["geometric mean", "", "", "", f"{statistics.geometric_mean(ratios):.1f}"])
    table(["Core LUTs, accuracy", "Float", "TreeLUT", "Unrolled, `--max-loss 0.5`", "Times fewer"], rows)


def cores(cases: list[Case]) -> None:
    rows = []
    for case in cases:
        for kind, device, options in [
            ("small", "ecp5-25f", UNROLLED),
            ("exact", "ecp5-25f", UNROLLED),
            ("exact", "up5k", []),
        ]:
            core = case.synth(kind, device, *options)
            counts = [f"{core[key]:,}" for key in ("luts", "flip_flops", "block_rams", "latency_cycles")]
            title = [f"{case.name}, {kind}", "unrolled" if options else "walker", device]
            rows.append([*title, *counts, f"{core['fmax_mhz']:.0f}", millions(core["glyphs_per_second"])])
    table(["Model", "Back end", "Device", "LUTs", "Flip-flops", "Block RAMs", "Latency", "MHz", "Rows/s"], rows)


def conifer(cases: list[Case]) -> None:
    rows = []
    for case in cases:
        figures = conifer_core.measure(case.folder / "xgboost.json", case.scratch / "conifer")
        rows.append([case.name, f"{figures.core_luts:,}", f"{figures.luts:,}", f"{figures.mhz:.0f}"])
    table([f"conifer, `{conifer_core.PRECISION}`, ECP5-25F", "Core LUTs", "LUTs", "MHz"], rows)


def cpu(cases: list[Case]) -> None:
    rows = []
    for case in cases:
        features, source = case.test()[0], case.folder / "xgboost.json"
        booster = xgboost.Booster({"nthread": 1}, model_file=source)
        header = struct.pack(">3I", 0x0D02, *features.shape)
        (case.scratch / "rows.idx").write_bytes(header + features.astype(">f4").tobytes())
        case.model("model")
        timings = [
            timed(partial(booster.inplace_predict, features, validate_features=False)),
            time_tl2cgen(partial(treelite.frontend.load_xgboost_model, source), features, case.scratch),
            time_glyphwalk("rows", case.scratch),
        ]
        rows.append([case.name, *(millions(rate) for rate, _ in timings)])
    table(["Rows a second, one CPU thread", "XGBoost", "TL2cgen", "glyphwalk"], rows)


def glyphs(cases: list[Case]) -> None:
    train_mono(model := cases[0].scratch / "mono.gwm")
    options = ["--font", mono_font(), "--device", "ecp5-85f", "--json", *UNROLLED]
    core = run([GLYPHWALK, "synth", "-m", model, *options], 2).json()
    counts = [f"{core[key]:,}" for key in ("luts", "flip_flops", "block_rams")]
    rates = [f"{core['fmax_mhz']:.1f}", f"{core['cycles_per_glyph']:.2f}", millions(core["glyphs_per_second"])]
    headings = ["Unrolled, ECP5-85F", "LUTs", "Flip-flops", "Block RAMs", "MHz", "Cycles a glyph", "Glyphs/s"]
    table(headings, [["3x2,000 nodes", *counts, *rates]])


def main() -> None:
    parts = {part.__name__: part for part in (size, cores, conifer, cpu, glyphs)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
    parser.add_argument("--models", nargs="+", choices=list(TREELUT), default=list(TREELUT))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        cases = [Case(name, arguments.data / "tables" / name, Path(scratch, name)) for name in arguments.models]
        for case in cases:
            case.scratch.mkdir()
        for chosen in arguments.only:
            parts[chosen](cases)


if __name__ == "__main__":
    main()

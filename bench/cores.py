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
import xgboost
from harness import GLYPHWALK, Command, run, table
from numpy.typing import NDArray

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

    def test(self) -> tuple[NDArray[Any], NDArray[Any]]:
        with (self.folder / "test.csv").open() as file:
            numbers = np.array(list(csv.reader(file))[1:], dtype=np.float32)
        return np.ascontiguousarray(numbers[:, :-1]), numbers[:, -1].astype(int)

    def accuracy(self, kind: str) -> float:
        report = run([GLYPHWALK, "eval", self.folder / "test.csv", "-m", self.model(kind), "--json"]).json()
        return 100 * (1 - float(report["errors"] / report["samples"]))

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
        rows.append(
            [case.name, f"{case.accuracy('model'):.2f}%", f"{peer:,}, {peer_accuracy}%", own, f"{ratios[-1]:.1f}"]
        )
    rows.append(["geometric mean", "", "", "", f"{statistics.geometric_mean(ratios):.1f}"])
    table(["Core LUTs, accuracy", "Float", "TreeLUT", "Unrolled, `--max-loss 0.5`", "Times fewer"], rows)


def labels(cases: list[Case]) -> None:
    """Without --max-loss, each back end's Verilog must give XGBoost's own label on every test row."""
    rows = []
    for case in cases:
        classifier = xgboost.XGBClassifier()
        classifier.load_model(case.folder / "xgboost.json")
        due = [str(label) for label in classifier.predict(case.test()[0])]
        rows.append([case.name, f"{len(due):,}"])
        for options in [[], UNROLLED]:
            core: Command = ["-m", case.model("exact"), "--engine", "verilator"]
            given = run([GLYPHWALK, "classify", case.folder / "test.csv", *core, *options], 2).output.split()
            rows[-1].append(f"{sum(ours == theirs for ours, theirs in zip(given, due, strict=True)):,}")
    table(["XGBoost's label", "Test rows", "Walker", "Unrolled"], rows)


def unrolled(cases: list[Case], kind: str) -> None:
    rows = []
    for case in cases:
        core = case.synth(kind, "ecp5-25f", *UNROLLED)
        counts = [f"{core[key]:,}" for key in ("core_luts", "luts", "flip_flops", "block_rams", "latency_cycles")]
        rows.append([case.name, *counts, f"{core['fmax_mhz']:.0f}", millions(core["glyphs_per_second"])])
    headings = ["Core LUTs", "Routed LUTs", "Flip-flops", "Block RAMs", "Latency", "MHz", "Rows a second"]
    table([f"Unrolled, {kind}, ECP5-25F", *headings], rows)


def small(cases: list[Case]) -> None:
    unrolled(cases, "small")


def exact(cases: list[Case]) -> None:
    unrolled(cases, "exact")


def conifer(cases: list[Case]) -> None:
    rows = []
    for case in cases:
        figures = conifer_core.measure(case.folder / "xgboost.json", case.scratch / "conifer")
        rows.append([case.name, f"{figures.luts:,}", f"{figures.mhz:.0f}"])
    table([f"conifer, `{conifer_core.PRECISION}`, ECP5-25F", "Routed LUTs", "MHz"], rows)


def cpu(cases: list[Case]) -> None:
    import treelite
    from forest import time_glyphwalk, time_tl2cgen, timed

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


def main() -> None:
    parts = {part.__name__: part for part in (size, labels, small, exact, conifer, cpu)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    # conifer's Verilog for the smallest model is 8 MB, on which Yosys alone takes minutes.
    usual = [name for name in parts if name != "conifer"]
    parser.add_argument("--only", nargs="+", choices=list(parts), default=usual)
    parser.add_argument("--models", nargs="+", choices=list(TREELUT), default=list(TREELUT))
    parser.add_argument("--work", type=Path, help="keep each NAME/{model,exact,small}.gwm here, and use it again")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = (arguments.work or Path(scratch)).resolve()
        cases = [Case(name, arguments.data / "tables" / name, work / name) for name in arguments.models]
        for case in cases:
            case.scratch.mkdir(parents=True, exist_ok=True)
        for chosen in arguments.only:
            parts[chosen](cases)


if __name__ == "__main__":
    main()

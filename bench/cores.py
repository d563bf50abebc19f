"""Measures the cores of the three tabular models, beside TreeLUT, conifer and the fastest CPU library.

DATA holds tables/NAME/{train.csv,test.csv,xgboost.json}. Sizes and clocks are post-route or from Yosys, and rates
are clocks over simulated cycles, by the median of three seeds; no board is used.
CPU rates are of one thread, in CPU time.
"""

import argparse
import statistics
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import conifer_core
import numpy as np
import xgboost
from harness import GLYPHWALK, Command, accuracy_of, median_route, millions, run, table
from numpy.typing import NDArray
from tabular import NAMES, UNROLLED, Case

# TreeLUT's LUTs and test accuracy on these models, with the fewest leaf bits that stay within half a point of the
# float model. They were counted once by the rule of `core_luts`, without a handshake; this script does not run it.
TREELUT = {"magic": (1456, 86.85), "pendigits": (1743, 97.98), "satimage": (1716, 88.95)}
SEEDS = range(1, 6)


def test_rows(case: Case) -> NDArray[Any]:
    return np.ascontiguousarray(np.loadtxt(case.file("test.csv"), np.float32, delimiter=",", skiprows=1)[:, :-1])


def accuracy(case: Case, kind: str, seed: int = 1) -> float:
    return accuracy_of(case.file("test.csv"), case.model(kind, seed))


def size(cases: list[Case]) -> None:
    rows, ratios = [], []
    for case in cases:
        count = partial(case.report, "synth", "pruned", "--device", "ecp5-25f", *UNROLLED, "--no-route")
        luts = statistics.median(count(seed=seed)["core_luts"] for seed in SEEDS)
        peer, peer_accuracy = TREELUT[case.name]
        ratios.append(peer / luts)
        own = f"{luts:,}, {statistics.mean(accuracy(case, 'pruned', seed) for seed in SEEDS):.2f}%"
        rows.append(
            [case.name, f"{accuracy(case, 'float'):.2f}%", f"{peer:,}, {peer_accuracy}%", own, f"{ratios[-1]:.1f}"]
        )
    rows.append(["geometric mean", "", "", "", f"{statistics.geometric_mean(ratios):.1f}"])
    table(["Core LUTs, accuracy", "Float", "TreeLUT", "Unrolled, `--max-loss 0.5`", "Times fewer"], rows)


def labels(cases: list[Case]) -> None:
    """Without --max-loss, each back end's Verilog must give XGBoost's own label on every test row."""
    rows = []
    for case in cases:
        classifier = xgboost.XGBClassifier()
        classifier.load_model(case.file("xgboost.json"))
        due = [str(label) for label in classifier.predict(test_rows(case))]
        rows.append([case.name, f"{len(due):,}"])
        for options in [[], UNROLLED]:
            core: Command = ["-m", case.model("exact"), "--engine", "verilator"]
            given = run([GLYPHWALK, "classify", case.file("test.csv"), *core, *options], 2).output.split()
            rows[-1].append(f"{sum(ours == theirs for ours, theirs in zip(given, due, strict=True)):,}")
    table(["XGBoost's label", "Test rows", "Walker", "Unrolled"], rows)


def unrolled(cases: list[Case], kind: str) -> None:
    rows = []
    for case in cases:
        core = median_route(case.file("test.csv"), "-m", case.model(kind), "--device", "ecp5-25f", *UNROLLED)
        counts = [f"{core[key]:,}" for key in ("core_luts", "luts", "flip_flops", "block_rams", "latency_cycles")]
        rows.append([case.name, *counts, f"{core['fmax_mhz']:.0f}", millions(core["glyphs_per_second"])])
    headings = ["Core LUTs", "Routed LUTs", "Flip-flops", "Block RAMs", "Latency", "MHz", "Rows a second"]
    table([f"Unrolled, {kind}, ECP5-25F", *headings], rows)


def small(cases: list[Case]) -> None:
    unrolled(cases, "pruned")


def exact(cases: list[Case]) -> None:
    unrolled(cases, "exact")


def conifer(cases: list[Case]) -> None:
    """Of the first model alone. magic takes four minutes, and the others have about twice its nodes or more."""
    rows = []
    for case in cases[:1]:
        figures = conifer_core.measure(case.file("xgboost.json"), case.scratch / "conifer")
        rows.append([case.name, f"{figures.luts:,}", f"{figures.flip_flops:,}", f"{figures.mhz:.0f}"])
    table([f"conifer, `{conifer_core.PRECISION}`, ECP5-25F", "Routed LUTs", "Flip-flops", "MHz"], rows)


def cpu(cases: list[Case]) -> None:
    import treelite
    from forest import prepare_glyphwalk, time_glyphwalk, time_tl2cgen, timed

    rows = []
    for case in cases:
        features, source = test_rows(case), case.file("xgboost.json")
        booster = xgboost.Booster({"nthread": 1}, model_file=source)
        prepare_glyphwalk(source, features, case.scratch)
        timings = [
            timed(partial(booster.inplace_predict, features, validate_features=False)),
            time_tl2cgen(partial(treelite.frontend.load_xgboost_model, source), features, case.scratch),
            time_glyphwalk(case.scratch),
        ]
        rows.append([case.name, *(millions(rate) for rate, _ in timings)])
    table(["Rows a second, one CPU thread", "XGBoost", "TL2cgen", "glyphwalk"], rows)


def main() -> None:
    parts = {part.__name__: part for part in (size, labels, small, exact, conifer, cpu)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
    parser.add_argument("--models", nargs="+", choices=NAMES, default=NAMES)
    parser.add_argument("--work", type=Path, help="keep the models here, and use them again")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = (arguments.work or Path(scratch)).resolve()
        cases = [Case(name, arguments.data, work) for name in arguments.models]
        for chosen in arguments.only:
            parts[chosen](cases)


if __name__ == "__main__":
    main()

"""Holds `quantize --max-loss` against the test rows of a suite of models, each calibrated on its training rows.

A loss holds if it is within the budget and two standard errors of the difference on the test rows. LUTs are
quantize's estimates, and times are CPU time.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from budget_models import HELD_OUT, TUNING, Array, Case
from harness import GLYPHWALK, TARGET, cpu_seconds, report, run, table

BUDGET = 0.5


def quantize(folder: Path, name: str, input_type: str, train: Path, *options: str) -> Any:
    files: list[str | Path] = [folder / "float.gwm", "-o", folder / f"{name}.gwm", "--calibrate", train]
    return report("quantize", *files, "--input-type", input_type, *options)


def errors(model: Path, test: Path, is_regressor: bool) -> Array:
    """Each row's error in points, of accuracy or of R²."""
    labels = pd.read_csv(test, usecols=["label"])["label"].to_numpy()
    answers = np.array(run([GLYPHWALK, "classify", test, "-m", model]).output.split(), dtype=float)
    return np.asarray(100 * ((answers - labels) ** 2 / labels.var() if is_regressor else answers != labels))


def measure(case: Case, data: Path, folder: Path) -> list[str]:
    if not (folder / "float.gwm").exists():
        folder.mkdir(parents=True, exist_ok=True)
        case.write(data, folder)
        run([GLYPHWALK, "import", folder / "model", "-o", folder / "float.gwm"])
    exact = quantize(folder, "exact", case.input_type, folder / "train.csv")["estimated_luts"]
    start = cpu_seconds()
    found = quantize(folder, "small", case.input_type, folder / "train.csv", "--max-loss", str(BUDGET))
    seconds, luts, chosen = cpu_seconds() - start, found["estimated_luts"], found["search"]["chosen"]
    before, after = (
        errors(folder / f"{name}.gwm", folder / "test.csv", found["regressor"]) for name in ("float", "small")
    )
    loss, chance = (after - before).mean(), 2 * (after - before).std() / len(after) ** 0.5
    search = [chosen["method"], f"{chosen['loss']:.2f}"] if chosen else ["exact", ""]
    test = [f"{loss:.2f} ± {chance:.2f}", "yes" if loss <= BUDGET + chance else "NO"]
    return [
        case.name,
        f"{100 - before.mean():.2f}%",
        *search,
        *test,
        f"{luts:,}",
        f"{exact / luts:.1f}",
        f"{seconds:.0f}",
    ]


def rare(data: Path, folder: Path) -> None:
    source = data / "more-tables/rare"
    folder.mkdir(parents=True, exist_ok=True)
    run([GLYPHWALK, "import", source / "xgboost.json", "-o", folder / "float.gwm"])
    rows, budget = [], f"--max-loss {BUDGET}"
    for options in ["", budget, f"{budget} --metric auc"]:
        luts = quantize(folder, "small", "u8", source / "train.csv", *options.split())["estimated_luts"]
        figures = report("eval", source / "test.csv", "-m", folder / "small.gwm")
        caught, false_alarms = (figures["confusion"][label].get("1", 0) for label in "10")
        rows.append([options or "exact", f"{luts:,}", str(caught), str(false_alarms), f"{figures['auc']:.4f}"])
    table(["rare", "LUTs", "Caught", "False alarms", "AUC"], rows)


def main() -> None:
    names = ["rare", *(case.name for case in TUNING + HELD_OUT)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--models", nargs="+", choices=names, default=names)
    parser.add_argument("--work", type=Path, default=TARGET / "bench/budget", help="keeps the sets and the models")
    arguments = parser.parse_args()
    headings = ["Float", "Method", "Reported loss", "Test loss", "Holds", "LUTs", "Times fewer", "Seconds"]
    for half, cases in [("Tuned on", TUNING), ("Held out", HELD_OUT)]:
        chosen = [case for case in cases if case.name in arguments.models]
        table([half, *headings], [measure(case, arguments.data, arguments.work / case.name) for case in chosen])
    if "rare" in arguments.models:
        rare(arguments.data, arguments.work / "rare")


if __name__ == "__main__":
    main()

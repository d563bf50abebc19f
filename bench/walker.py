"""Measures the self-contained walker. Usage: bench/walker.py DATA [--only tables scale]   (DATA holds tables/)"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import xgboost
from harness import GLYPHWALK, run, table

MODELS = ["magic", "pendigits", "satimage"]


def quantized(trees: Path, scratch: Path) -> Path:
    run([GLYPHWALK, "import", trees, "-o", scratch / "float.gwm"])
    run([GLYPHWALK, "quantize", scratch / "float.gwm", "-o", scratch / "model.gwm", "--input-type", "u8"])
    return scratch / "model.gwm"


def xgboost_labels(trees: Path, rows: Path) -> list[str]:
    classifier = xgboost.XGBClassifier()
    classifier.load_model(trees)
    return [str(label) for label in classifier.predict(np.loadtxt(rows, delimiter=",", skiprows=1)[:, :-1])]


def tables(data: Path, scratch: Path) -> None:
    """Each model on a UP5K, with its table in ROM and in RAM."""
    lines = []
    for name in MODELS:
        trees, rows = data / "tables" / name / "xgboost.json", data / "tables" / name / "test.csv"
        model, due = quantized(trees, scratch), xgboost_labels(trees, rows)
        for kind in ["rom", "ram"]:
            core = [rows, "-m", model, "--table", kind]
            labels = run([GLYPHWALK, "classify", *core, "--engine", "verilator"]).output.split()
            checked = run([GLYPHWALK, "verify", *core, "--json"]).json()
            routed = run([GLYPHWALK, "synth", *core, "--device", "up5k", "--json"]).json()
            lines.append(
                [
                    name,
                    kind,
                    *(str(routed[key]) for key in ["luts", "block_rams", "sprams"]),
                    f"{routed['fmax_mhz']:.1f}",
                    f"{checked['cycles'] / checked['node_visits']:.3f}",
                    f"{routed['glyphs_per_second']:,.0f}",
                    f"{sum(ours == theirs for ours, theirs in zip(labels, due, strict=True)):,} of {len(due):,}",
                ]
            )
    headings = ["LUTs", "Block RAMs", "SPRAMs", "MHz", "Clocks a visit", "Rows a second", "XGBoost's label"]
    table(["Model", "Table", *headings], lines)


def scale(_: Path, scratch: Path) -> None:
    """`gen` on trees of depth 8, which are fitted to noise so that they fill out."""
    random = np.random.default_rng(1)
    noise = xgboost.DMatrix(random.integers(0, 256, (5000, 16)), label=random.normal(size=5000))
    booster = xgboost.train({"max_depth": 8, "eta": 0.01, "min_child_weight": 0, "nthread": 1}, noise, 1000)
    lines = []
    for count in [250, 500, 1000]:
        booster[:count].save_model(scratch / "noise.json")
        model = quantized(scratch / "noise.json", scratch)
        done = run([GLYPHWALK, "gen", "-m", model, "-o", scratch / "rtl"], repeats=3)
        nodes = len((scratch / "rtl" / "glyphwalk_nodes.hex").read_text().split())
        lines.append([f"{count:,}", f"{nodes:,}", f"{done.seconds:.2f}", f"{done.megabytes:.0f}"])
    table(["Trees", "Nodes", "`gen`, seconds", "Peak MB"], lines)


def main() -> None:
    parts = {"tables": tables, "scale": scale}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    arguments = parser.parse_args()
    for name in arguments.only:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](arguments.data, Path(scratch))


if __name__ == "__main__":
    main()

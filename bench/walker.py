"""Measures the self-contained walker, and how `gen` and `verify` scale with either back end.

DATA holds tables/NAME/{test.csv,xgboost.json}.
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from harness import GLYPHWALK, Command, run, table

MODELS = ["magic", "pendigits", "satimage"]
TREE_COUNTS = [250, 500, 1000]
BACK_ENDS = [["--backend", "walker"], ["--backend", "unrolled", "--bus-width", "row"]]
# XGBoost runs in a process of its own, since a child's peak memory starts from its parent's.
WORKER = ProcessPoolExecutor(1)


def quantized(trees: Path, scratch: Path) -> Path:
    run([GLYPHWALK, "import", trees, "-o", scratch / "float.gwm"])
    run([GLYPHWALK, "quantize", scratch / "float.gwm", "-o", scratch / "model.gwm", "--input-type", "u8"])
    return scratch / "model.gwm"


def tables(data: Path, scratch: Path) -> None:
    """Each model on a UP5K, with its table in ROM and in RAM."""
    lines = []
    for name in MODELS:
        trees, rows = data / "tables" / name / "xgboost.json", data / "tables" / name / "test.csv"
        model = quantized(trees, scratch)
        for kind in ["rom", "ram"]:
            core: Command = [rows, "-m", model, "--table", kind]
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
                ]
            )
    headings = ["LUTs", "Block RAMs", "SPRAMs", "MHz", "Clocks a visit", "Rows a second"]
    table(["Model", "Table", *headings], lines)


def fit_noise(scratch: Path) -> None:
    """Trees of depth 8, which are fitted to noise so that they keep splitting."""
    import numpy as np
    import xgboost

    random = np.random.default_rng(1)
    noise = xgboost.DMatrix(random.integers(0, 256, (5000, 16)), label=random.normal(size=5000))
    booster = xgboost.train({"max_depth": 8, "eta": 0.01, "nthread": 1}, noise, max(TREE_COUNTS))
    for count in TREE_COUNTS:
        booster[:count].save_model(scratch / f"{count}.json")


def scale(_: Path, scratch: Path) -> None:
    WORKER.submit(fit_noise, scratch).result()
    lines = []
    for count in TREE_COUNTS:
        model = quantized(scratch / f"{count}.json", scratch)
        runs = [run([GLYPHWALK, "gen", "-m", model, "-o", scratch / "rtl", *core]) for core in BACK_ENDS]
        nodes = len((scratch / "rtl" / "glyphwalk_nodes.hex").read_text().split())
        lines.append([f"{count:,}", f"{nodes:,}", *(f"{one.seconds:.2f} s, {one.megabytes:.0f} MB" for one in runs)])
    table(["Trees of depth 8", "Nodes", "`gen`, walker", "`gen`, unrolled"], lines)


def verify(data: Path, scratch: Path) -> None:
    """The rows a second of `verify` on two cores, once Verilator's build is in the cache."""
    lines = []
    for name in MODELS:
        model, rates = quantized(data / "tables" / name / "xgboost.json", scratch), []
        for core, count in zip(BACK_ENDS, ["20000", "300000"], strict=True):
            run([GLYPHWALK, "verify", "-m", model, *core, "--rows", "1"])
            done = run([GLYPHWALK, "verify", "-m", model, *core, "--rows", count, "--json"], cores=2)
            rates.append(f"{done.json()['glyphs'] / done.seconds:,.0f}")
        lines.append([name, *rates])
    table(["`verify`, rows a second", "Walker", "Unrolled"], lines)


def main() -> None:
    parts = {"tables": tables, "scale": scale, "verify": verify}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    arguments = parser.parse_args()
    for name in arguments.only:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](arguments.data, Path(scratch))


if __name__ == "__main__":
    main()

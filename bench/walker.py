"""Measures the self-contained walker, and how `gen` and `verify` scale with either back end.

DATA holds tables/NAME/{test.csv,xgboost.json}.
"""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from harness import GLYPHWALK, run, run_parts, table
from tabular import NAMES, UNROLLED, Case

TREE_COUNTS = [250, 500, 1000]
BACK_ENDS = [["--backend", "walker"], UNROLLED]
# XGBoost runs in a process of its own, since a child's peak memory starts from its parent's.
WORKER = ProcessPoolExecutor(1)


def tables(data: Path, scratch: Path) -> None:
    """Each model on a UP5K, with its table in ROM and in RAM."""
    lines = []
    for name in NAMES:
        case = Case(name, data, scratch)
        for kind in ["rom", "ram"]:
            checked = case.report("verify", "exact", "--table", kind)
            routed = case.report("synth", "exact", "--table", kind, "--device", "up5k")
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
        (path := Case(str(count), scratch, scratch).file("xgboost.json")).parent.mkdir(parents=True)
        booster[:count].save_model(path)


def scale(_: Path, scratch: Path) -> None:
    WORKER.submit(fit_noise, scratch).result()
    lines = []
    for count in TREE_COUNTS:
        model = Case(str(count), scratch, scratch).model("exact")
        runs = [run([GLYPHWALK, "gen", "-m", model, "-o", scratch / core[1], *core]) for core in BACK_ENDS]
        nodes = len((scratch / "walker" / "glyphwalk_nodes.hex").read_text().split())
        lines.append([f"{count:,}", f"{nodes:,}", *(f"{one.seconds:.2f} s, {one.megabytes:.0f} MB" for one in runs)])
    table(["Trees of depth 8", "Nodes", "`gen`, walker", "`gen`, unrolled"], lines)


def verify(data: Path, scratch: Path) -> None:
    """The rows a second of `verify` on two cores, once Verilator's build is in the cache."""
    lines = []
    for name in NAMES:
        model, rates = Case(name, data, scratch).model("exact"), []
        for core, count in zip(BACK_ENDS, ["20000", "300000"], strict=True):
            run([GLYPHWALK, "verify", "-m", model, *core, "--rows", "1"])
            done = run([GLYPHWALK, "verify", "-m", model, *core, "--rows", count, "--json"], cores=2)
            rates.append(f"{done.json()['glyphs'] / done.seconds:,.0f}")
        lines.append([name, *rates])
    table(["`verify`, rows a second", "Walker", "Unrolled"], lines)


if __name__ == "__main__":
    run_parts(__doc__, tables, scale, verify)

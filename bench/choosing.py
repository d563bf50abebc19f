"""Draws docs/choosing.svg: the size and the clocks a row of each back end, for the model of DATA/tables/magic."""

import argparse
import tempfile
from pathlib import Path

from cores import UNROLLED, Case
from harness import ROOT, table
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter
from system import system

CORES = {"walker": [], "walker, 4 lanes": ["--lanes", "4", "--bus-width", "row"], "unrolled": UNROLLED}
MODELS = {"exact": ("exact", "tab:blue"), "small": ("--max-loss 0.5", "tab:orange")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    folder = parser.parse_args().data / "tables/magic"
    figure, rows = Figure(figsize=(7, 4.5), layout="constrained"), []
    axes = figure.subplots()
    with tempfile.TemporaryDirectory() as scratch:
        case = Case("magic", folder, Path(scratch))
        for kind, (title, colour) in MODELS.items():
            for name, options in CORES.items():
                core = case.synth(kind, "ecp5-25f", *options, "--no-route")
                point = core["core_luts"], core["cycles_per_glyph"]
                axes.plot(*point, "o", color=colour, label=title if name == "walker" else None)
                label = f"{name}\n{core['block_rams']} block RAMs"
                axes.annotate(label, point, (7, -7), textcoords="offset points", fontsize=8)
                rows.append([title, name, f"{point[0]:,}", str(core["block_rams"]), f"{point[1]:.1f}"])
            report = system(case.model(kind), [folder / "test.csv"], "--limit 200")
            cycles = report["cpu_cycles"] / report["samples"]
            axes.axhline(cycles, color=colour, linestyle="--")
            axes.text(0.01, 1.1 * cycles, "C on a PicoRV32", transform=axes.get_yaxis_transform(), fontsize=8)
            rows.append([title, "C on a PicoRV32", "", "", f"{cycles:,.0f}"])
    axes.set(xscale="log", yscale="log", xlabel="LUTs on an ECP5, from Yosys", ylabel="Clocks a row, simulated")
    axes.margins(0.25, 0.1)
    axes.set_xticks([250, 500, 1000, 2000, 4000])
    axes.minorticks_off()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(ScalarFormatter())
    axes.legend(loc="center right")
    # Without a date or random names, the same figures give the same file.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "glyphwalk"}):
        figure.savefig(ROOT / "docs/choosing.svg", metadata={"Date": None})
    table(["Model", "Back end", "LUTs", "Block RAMs", "Clocks a row"], rows)


if __name__ == "__main__":
    main()

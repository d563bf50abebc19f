"""Draws docs/choosing.svg: the size and the clocks a row of each back end, for the model of DATA/tables/magic."""

from dataclasses import dataclass
from pathlib import Path

from harness import ROOT, run_parts, table
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter
from system import system
from tabular import UNROLLED, Case

CORES = [
    ("walker", "exact", []),
    ("walker, 4 lanes", "exact", ["--lanes", "4", "--bus-width", "row"]),
    ("unrolled", "exact", UNROLLED),
    ("unrolled, --max-loss 0.5", "pruned", UNROLLED),
]


@dataclass(frozen=True)
class Core:
    title: str
    luts: int
    block_rams: int
    clocks: float


def draw(cores: list[Core], cpu_clocks: float) -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for core in cores:
        axes.plot(core.luts, core.clocks, "o", color="tab:blue")
        label = f"{core.title}\n{core.block_rams or 'no'} block RAMs"
        axes.annotate(label, (core.luts, core.clocks), (8, 0), textcoords="offset points", va="center")
    axes.axhline(cpu_clocks, color="tab:blue", linestyle="--")
    axes.text(0.02, 0.55 * cpu_clocks, "C on a PicoRV32", transform=axes.get_yaxis_transform())
    axes.set(xscale="log", yscale="log", xlabel="Core LUTs on an ECP5", ylabel="Clocks a row", xlim=(220, 7000))
    axes.margins(y=0.1)
    axes.set_xticks([250, 500, 1000, 2000, 4000])
    axes.minorticks_off()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(ScalarFormatter())
    # Without a date or random names, the same figures give the same file.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "glyphwalk"}):
        figure.savefig(ROOT / "docs/choosing.svg", metadata={"Date": None})


def choosing(data: Path, scratch: Path) -> None:
    case, cores = Case("magic", data, scratch), []
    for title, kind, options in CORES:
        found = case.report("synth", kind, "--device", "ecp5-25f", *options, "--no-route")
        cores.append(Core(title, found["core_luts"], found["block_rams"], found["cycles_per_glyph"]))
    report = system(case.model("exact"), [case.file("test.csv")], "--limit 200")
    draw(cores, report["cpu_cycles"] / report["samples"])
    rows = [[core.title, f"{core.luts:,}", str(core.block_rams), f"{core.clocks:.1f}"] for core in cores]
    table(["Back end", "Core LUTs", "Block RAMs", "Clocks a row"], rows)


if __name__ == "__main__":
    run_parts(__doc__, choosing)

"""Routes the cores of three pixel trees of 2,000 nodes, and simulates them on synthetic office print, beside one CPU core."""

import argparse
import tempfile
from pathlib import Path

from harness import median_route, millions, mono_font, table, time_engine, train_mono

CORES = {
    "up5k": "--device up5k --table ram",
    "ecp5": "--device ecp5-25f",
    "vote": "--device ecp5-25f --vote core",
    "lanes": "--device ecp5-25f --lanes 4 --bus-width 128",
    "eight-lanes": "--device ecp5-85f --lanes 8 --bus-width 256",
    "unrolled": "--device ecp5-85f --backend unrolled --bus-width row",
}


def measure(model: Path, options: str) -> list[str]:
    core = median_route("-m", model, "--font", mono_font(), *options.split())
    memory = str(core["block_rams"]) + (f", and {core['sprams']} SPRAMs" if core["sprams"] else "")
    return [
        f"`{options}`",
        f"{core['luts']:,}",
        f"{core['flip_flops']:,}",
        memory,
        f"{core['fmax_mhz']:.1f}",
        f"{core['cycles_per_glyph']:.2f}",
        str(core["latency_cycles"]),
        millions(core["glyphs_per_second"]),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(CORES), default=list(CORES))
    chosen = parser.parse_args().only
    with tempfile.TemporaryDirectory() as scratch:
        train_mono(model := Path(scratch, "mono.gwm"))
        rows = [measure(model, CORES[name]) for name in chosen]
        rows.append(["One CPU core", *[""] * 6, millions(time_engine(model)["office"])])
    table(["Options", "LUTs", "Flip-flops", "Block RAMs", "MHz", "Clocks a glyph", "Latency", "Glyphs a second"], rows)


if __name__ == "__main__":
    main()

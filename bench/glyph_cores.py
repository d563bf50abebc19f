"""Routes the cores of three pixel trees of 2,000 nodes, and simulates them on synthetic office print."""

import argparse
import tempfile
from pathlib import Path

from harness import GLYPHWALK, run, table
from measure import mono_font, train_mono

CORES = {
    "up5k": "--device up5k --table ram",
    "ecp5": "--device ecp5-25f",
    "vote": "--device ecp5-25f --vote core",
    "lanes": "--device ecp5-25f --lanes 4 --bus-width 128",
    "unrolled": "--device ecp5-85f --backend unrolled --bus-width row",
}


def measure(model: Path, options: str) -> list[str]:
    core = run([GLYPHWALK, "synth", "-m", model, "--font", mono_font(), "--json", *options.split()], 2).json()
    memory = str(core["block_rams"]) + (f", and {core['sprams']} SPRAMs" if core["sprams"] else "")
    return [
        f"`{options}`",
        f"{core['luts']:,}",
        f"{core['flip_flops']:,}",
        memory,
        f"{core['fmax_mhz']:.1f}",
        f"{core['cycles_per_glyph']:.2f}",
        str(core["latency_cycles"]),
        f"{core['glyphs_per_second'] / 1e6:.1f} M",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    # The unrolled core is so densely wired that nextpnr takes far longer to route it than all the others.
    walkers = [name for name in CORES if name != "unrolled"]
    parser.add_argument("--only", nargs="+", choices=list(CORES), default=walkers)
    chosen = parser.parse_args().only
    with tempfile.TemporaryDirectory() as scratch:
        train_mono(model := Path(scratch, "mono.gwm"))
        rows = [measure(model, CORES[name]) for name in chosen]
    table(["Options", "LUTs", "Flip-flops", "Block RAMs", "MHz", "Clocks a glyph", "Latency", "Glyphs a second"], rows)


if __name__ == "__main__":
    main()

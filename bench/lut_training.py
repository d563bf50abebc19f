"""Measures `train --max-luts` on MNIST, on Fashion-MNIST and on the three tables, by the median of three seeds.

DATA holds mnist/ and tables/. LUTs are Yosys's, of the whole core, and no board is used. SEEDS in the environment
lists other seeds.
"""

import os
import statistics
from pathlib import Path
from typing import Any

from harness import GLYPHWALK, accuracy_of, cpu_seconds, millions, report, run, run_parts, table
from tabular import NAMES, UNROLLED

SEEDS = os.environ.get("SEEDS", "1 2 3").split()
# Where Debian's dataset-fashion-mnist puts it.
FASHION = Path("/usr/share/datasets/fashion-mnist")


def train(samples: Path, model: Path, luts: int, inputs: int, seed: str, *more: str) -> float:
    """Returns its processor time."""
    start, size = cpu_seconds(), ["--max-luts", str(luts), "--lut-inputs", str(inputs), "--input-type", "u8"]
    run([GLYPHWALK, "train", "--samples", samples, *size, "--seed", seed, "-o", model, *more], cores=2)
    return cpu_seconds() - start


def synthesize(model: Path, device: str, *more: str) -> Any:
    return report("synth", "-m", model, "--device", device, *UNROLLED, *more)


def pictures(name: str, folder: Path, scratch: Path, limits: list[int]) -> None:
    rows, model = [], scratch / "pictures.gwm"
    for limit in limits:
        runs = []
        for seed in SEEDS:
            seconds = train(folder / "train-images-idx3-ubyte.gz", model, limit, 6, seed)
            core = synthesize(model, "xc7")
            counts = [core[key] for key in ("luts", "flip_flops", "block_rams", "latency_cycles")]
            runs.append([accuracy_of(folder / "t10k-images-idx3-ubyte.gz", model), *counts, seconds])
        right, *others = (statistics.median(own) for own in zip(*runs, strict=True))
        most = max(own[1] for own in runs)
        rows.append([f"{limit:,}", f"{right:.2f}%", *(f"{own:,.0f}" for own in [*others, most])])
    headings = ["Accuracy", "LUTs", "Flip-flops", "Block RAMs", "Latency", "CPU seconds", "Most LUTs"]
    table([f"{name}, `--max-luts`", *headings], rows)


def mnist(data: Path, scratch: Path) -> None:
    pictures("MNIST", data / "mnist", scratch, [500, 1000, 2000, 4000])


def fashion(_data: Path, scratch: Path) -> None:
    pictures("Fashion-MNIST", FASHION, scratch, [2000])


def routed(data: Path, scratch: Path) -> None:
    """Tables of four tests, as an ECP5's LUTs are."""
    train(data / "mnist/train-images-idx3-ubyte.gz", model := scratch / "routed.gwm", 2000, 4, SEEDS[0])
    core, right = synthesize(model, "ecp5-25f"), accuracy_of(data / "mnist/t10k-images-idx3-ubyte.gz", model)
    counts = [f"{core[key]:,}" for key in ("core_luts", "luts", "block_rams", "latency_cycles")]
    headings = ["MNIST on an ECP5-25F", "Core LUTs", "Routed LUTs", "Block RAMs", "Latency", "Digits a second"]
    table(headings, [[f"{right:.2f}%", *counts, millions(core["glyphs_per_second"])]])


def tables(data: Path, scratch: Path) -> None:
    from fqtree import Peer

    rows, model = [], scratch / "table.gwm"
    for name in NAMES:
        samples, test = (data / "tables" / name / part for part in ("train.csv", "test.csv"))
        peer = Peer(samples, test)
        for limit in 200, 400:
            runs = []
            for seed in SEEDS:
                train(samples, model, limit, 4, seed, "--columns", "features")
                runs.append((synthesize(model, "ecp5-25f", "--no-route")["core_luts"], accuracy_of(test, model)))
            luts, right = (statistics.median(own) for own in zip(*runs, strict=True))
            peer_luts, peer_right = peer.smallest(right, scratch / f"{name}-{limit}")
            rows.append(
                [name, f"{luts:,}, {right:.2f}%", f"{peer_luts:,}, {peer_right:.2f}%", f"{peer_luts / luts:.1f}"]
            )
    table(["Core LUTs, accuracy", "`train --max-luts`", "FQTree", "Times fewer"], rows)


if __name__ == "__main__":
    run_parts(__doc__, mnist, fashion, routed, tables)

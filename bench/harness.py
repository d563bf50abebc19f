"""Runs and times programs, and prints Markdown tables. Times are wall-clock, of whole processes."""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
RELEASE = TARGET / "release"
GLYPHWALK = RELEASE / "glyphwalk"
CORES = sorted(os.sched_getaffinity(0))
TESSERACT_LANGUAGES = {"french-1984": "fra", "czech": "ces"}
PLACER_SEEDS = ["1", "2", "3"]
Command = Sequence[str | Path]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    def json(self) -> Any:
        return json.loads(self.output)


def run(command: Command, cores: int = 1, repeats: int = 1, **environment: str) -> Run:
    """The median of some runs, each held to so many cores."""
    # Children inherit this.
    os.sched_setaffinity(0, CORES[:cores])
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            start = time.perf_counter()
            process = subprocess.Popen(
                command,
                stdout=output,
                stderr=errors,
                env=os.environ | {"OMP_THREAD_LIMIT": "1"} | environment,
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                errors.seek(0)
                sys.exit(
                    f"{command} failed with status {process.returncode}:\n{errors.read().decode(errors='replace')}"
                )
            output.seek(0)
            runs.append(Run(seconds, usage.ru_maxrss * 1024 / 1e6, output.read().decode(errors="replace")))
    os.sched_setaffinity(0, CORES)
    return sorted(runs, key=lambda one: one.seconds)[repeats // 2]


def report(*arguments: str | Path) -> Any:
    """What a command of glyphwalk says with `--json`, on two cores."""
    return run([GLYPHWALK, *arguments, "--json"], cores=2).json()


def cpu_seconds() -> float:
    """Of all the programs that have been run so far."""
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def accuracy_of(test: Path, model: Path) -> float:
    """In percent."""
    counts = report("eval", test, "-m", model)
    return 100 * (1 - float(counts["errors"] / counts["samples"]))


def median_route(*arguments: str | Path, seeds: int = len(PLACER_SEEDS)) -> Any:
    """Of what `synth` says with each of the placer's seeds, the report whose rate is the median."""
    reports = [report("synth", *arguments, "--seed", seed) for seed in PLACER_SEEDS[:seeds]]
    return sorted(reports, key=lambda one: one["glyphs_per_second"])[len(reports) // 2]


def mono_font() -> str:
    return run(["fc-match", "--format=%{file}", "DejaVu Sans Mono"]).output


def train_mono(model: Path, *more: str) -> Run:
    return run([GLYPHWALK, "train", "--font", mono_font(), "-o", model, *more], cores=2)


def time_engine(model: Path) -> Any:
    return run([RELEASE / "time-engine", "print", model]).json()


def run_parts(about: str | None, *parts: Callable[[Path, Path], None]) -> None:
    """Runs the parts that `--only` names, or all. Each is given DATA, and a scratch folder that they share."""
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=list(by_name), default=list(by_name))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="glyphwalk-") as scratch:
        for name in arguments.only:
            by_name[name](arguments.data.resolve(), Path(scratch))


def millions(rate: float) -> str:
    return f"{rate / 1e6:.3g} M"


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for row in [headings, ["---"] * len(headings), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)

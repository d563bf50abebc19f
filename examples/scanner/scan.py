"""Scans a typed page into a simulated system on a chip, and prints the text that its UART sends."""

import argparse
import itertools
import json
import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "soc"))
import steps

BOARDS = ["ulx3s", "ulx3s-v3.1.6"]
BAUD = 1_000_000
# A sheet passes in this many clocks, whatever its resolution. A picture of fewer rows counts as a part of one.
SHEET_CLOCKS, SHEET_ROWS = 24_000_000, 1650
READER = ["main", "lines", "grid", "cells", "height", "classify", "text", "glyphwalk_model"]
CPU = ["-GBARREL_SHIFTER=1", "-GENABLE_FAST_MUL=1", "-GENABLE_DIV=1"]
VERILOG = ["scanner.v", "uart.v", "picorv32.v", "front_end.v", "glyphwalk.v"]
# The firmware sends this before a page's form feed if it fell behind the scanner.
LATE = "\x15"


@dataclass(frozen=True)
class Record:
    """What a simulator saw."""

    clocks: int
    # Each frame that was classified, with its verdict.
    glyphs: list[str]
    text: str
    was_late: bool

    @staticmethod
    def parse(output: str) -> "Record":
        head, text = output.split("\n\n", 1)
        clocks, *glyphs = head.splitlines()
        return Record(int(clocks), glyphs, text.rstrip(LATE + "\f"), LATE in text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("examples/scanner/run", description=__doc__, allow_abbrev=False)
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument("page", metavar="PAGE", help="a picture, in any format that `glyphwalk read` takes")
    parser.add_argument("--row-clocks", type=int, metavar="N", help="the scanner's pace; by default a sheet takes 24 M")
    parser.add_argument("--cpu-verilog", action="store_true", help="simulate the CPU alone in Verilator too: slow")
    parser.add_argument("--board", choices=BOARDS, help="also pack a bitstream")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help="keep the sources, firmware and bitstream")
    parser.add_argument("--json", action="store_true")
    return parser.parse_args()


def compile_firmware(folder: Path) -> None:
    shutil.copytree(HERE / "firmware", folder, dirs_exist_ok=True)
    sources = [f"{name}.c" for name in [*READER, "front_end", "cpu_alone"]]
    # There is no C library, so a loop must not become a call of memset.
    flags = [*steps.TARGET, "-march=rv32im", *steps.C_FLAGS, "-fno-tree-loop-distribute-patterns"]
    steps.call([f"{steps.RISCV}gcc", *flags, "-c", *sources], folder)


def link(folder: Path, objects: Path, front_end: str) -> int:
    """Links the reader with a front end, and gives the words of RAM that they need. Only software needs the trees."""
    names = [*READER, front_end]
    stack = steps.bound_stack(objects, names if front_end == "cpu_alone" else [*READER[:-1], front_end])
    return steps.link_firmware(folder, [str(objects / f"{name}.o") for name in names], stack)


def build_system(folder: Path, ram_words: int) -> list[str | Path]:
    """The command that simulates the system, but for the scanner's pace."""
    for source in [steps.PICORV32, steps.HERE / "uart.v", HERE / "scanner.v", HERE / "simulator.cpp"]:
        shutil.copy(source, folder)
    clocks_a_bit = steps.BOARDS["ulx3s"].clock_hz // BAUD
    sizes = [f"-GRAM_WORDS={1 << ram_words.bit_length()}", f"-GCLOCKS_A_BIT={clocks_a_bit}"]
    return [steps.verilate(folder, "scanner", [*sizes, *VERILOG, "simulator.cpp"]), str(clocks_a_bit)]


def build_cpu_alone(folder: Path, with_verilog: bool) -> list[str | Path]:
    """The command that simulates the same firmware with the front end and the trees in software."""
    own = folder / "cpu_alone"
    own.mkdir()
    ram_words = link(own, folder, "cpu_alone")
    shutil.copy(HERE / "cpu_alone.cpp", folder)
    if with_verilog:
        sources = ["-CFLAGS", "-DWITH_VERILOG", str(shutil.copy(steps.PICORV32, own)), str(folder / "cpu_alone.cpp")]
        program = steps.verilate(own, "picorv32", [*CPU, *sources])
    else:
        program = own / "interpreter"
        steps.call(["g++", "-O2", "cpu_alone.cpp", "-o", program], folder)
    return [program, own / "firmware.bin", str(4 * ram_words)]


def load_page(page: str | Path, folder: Path, asked: int | None = None) -> int:
    """Decodes a page into the folder, and gives the clocks from one of its rows to the next."""
    prepare("page", page, folder)
    with (folder / "page.pgm").open("rb") as file:
        width, height = map(int, file.read(32).split()[1:3])
    if asked is not None and not width <= asked <= 1_000_000:
        raise steps.Failure(f"--row-clocks must be from {width}, the page's width, to 1000000")
    return asked or max(width, SHEET_CLOCKS // max(height, SHEET_ROWS))


def compare(system: Record, software: Record) -> int:
    """The glyphs whose frames or verdicts differ. Other text from the same verdicts counts as one."""
    differing = sum(ours != theirs for ours, theirs in itertools.zip_longest(system.glyphs, software.glyphs))
    return differing or int(system.text != software.text)


def prepare(job: str, source: str | Path, folder: Path) -> None:
    """Runs a job of main.rs."""
    steps.call([os.environ["SCANNER_EXAMPLE"], job, source, folder])


class Scanner:
    """The system for one model, and the CPU alone, built in a folder."""

    def __init__(self, model: str | Path, folder: Path, cpu_verilog: bool = False) -> None:
        prepare("design", model, folder)
        shutil.copy(HERE / "record.h", folder)
        compile_firmware(folder)
        self.folder = folder
        self.ram_words = link(folder, folder, "front_end")
        self.system = build_system(folder, self.ram_words)
        self.cpu_alone = build_cpu_alone(folder, cpu_verilog)

    def scan(self, row_clocks: int) -> dict[str, Any]:
        """Reads the page that `load_page` put in the folder."""
        system = Record.parse(steps.call([*self.system, str(row_clocks)], self.folder))
        software = Record.parse(steps.call(self.cpu_alone, self.folder))
        return {
            "text": system.text,
            "cycles": system.clocks,
            "cpu_cycles": software.clocks,
            "speed_up": round(software.clocks / system.clocks, 2),
            "row_clocks": row_clocks,
            "late": system.was_late,
            "glyphs": len(system.glyphs),
            "mismatches": compare(system, software),
            "ram_bytes": 4 * self.ram_words,
        }

    def route(self, board: str) -> dict[str, float]:
        return steps.route(self.folder, HERE, (VERILOG, []), self.ram_words, board, BAUD)


def measure(arguments: argparse.Namespace, folder: Path) -> dict[str, Any]:
    row_clocks = load_page(arguments.page, folder, arguments.row_clocks)
    scanner = Scanner(arguments.model, folder, arguments.cpu_verilog)
    report = scanner.scan(row_clocks)
    if arguments.board:
        report |= scanner.route(arguments.board)
        if arguments.output:
            report["bitstream"] = str(arguments.output / steps.BOARDS[arguments.board].bitstream)
    return report


def describe(report: dict[str, Any]) -> str:
    rows = [
        ("the system", "{cycles:,} clocks, at {row_clocks:,} a row, with {ram_bytes:,} bytes of RAM for the CPU"),
        ("CPU alone", "{cpu_cycles:,} clocks, {speed_up} times as many"),
        ("frames", "{glyphs:,}, with {mismatches:,} mismatches"),
    ]
    if "luts" in report:
        rows += [("size", "{luts:,} LUTs, {block_rams} block RAMs, {fmax_mhz} MHz after routing")]
        rows += [("bitstream", "{bitstream}" if "bitstream" in report else "not kept; give -o DIR")]
    return "\n".join(f"{title:12}{text.format(**report)}" for title, text in rows)


def main() -> int:
    arguments = parse_arguments()
    try:
        with steps.work_folder(arguments.output) as folder:
            report = measure(arguments, folder)
    except (steps.Failure, OSError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        return 2
    if arguments.json:
        print(json.dumps(report, indent=2))
    else:
        print(report["text"], end="", flush=True)
        print(describe(report), file=sys.stderr)
    if report["late"]:
        print("error: the firmware fell behind the scanner, and lost rows; raise --row-clocks", file=sys.stderr)
    return 1 if report["mismatches"] or report["late"] else 0


if __name__ == "__main__":
    sys.exit(main())

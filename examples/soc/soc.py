"""Classifies a set on a simulated PicoRV32, with the CPU alone and with the core, and prints the cycles."""

import argparse
import itertools
import json
import os
import sys
from pathlib import Path
from typing import Any

import steps

# A board's RAM holds few samples.
BOARD_SAMPLES = 32
EPILOG = """Any other option goes to `glyphwalk gen`, and must follow the sets. Unless those options say otherwise,
a quantized model gets --backend unrolled, and a model with two stages gets --vote core."""


def parse_arguments() -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser("examples/soc/run", description=__doc__, epilog=EPILOG, allow_abbrev=False)
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument("sets", metavar="SET", nargs="+", help="a set, or pages, or folders of pages")
    parser.add_argument("--bus", choices=["wishbone", "axi-lite"], default="wishbone")
    parser.add_argument("--dma", action=argparse.BooleanOptionalAction, default=True, help="the core fetches samples")
    parser.add_argument("--limit", type=int, metavar="N", help="take N samples, evenly spread over the sets")
    parser.add_argument("--board", choices=steps.BOARDS, help=f"also pack a bitstream, of {BOARD_SAMPLES} samples")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help="keep the sources, firmware and bitstream")
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--name", help=argparse.SUPPRESS)
    arguments, hardware = parser.parse_known_args()
    if arguments.limit is not None and arguments.limit < 1:
        parser.error("--limit must be at least 1")
    if arguments.name not in (None, "glyphwalk"):
        parser.error("the system's core is always named glyphwalk")
    return arguments, hardware


def with_defaults(hardware: list[str], facts: dict[str, Any]) -> list[str]:
    """The hardware options, with those added that let the core finish the job quickly."""
    given = {option.split("=")[0] for option in hardware}
    words = [word for option in hardware for word in option.split("=", 1)]
    is_loaded = ("--table", "ram") in itertools.pairwise(words)
    if facts["quantized"] and not given & {"--backend", "--lanes", "--table", "--capacity"}:
        return [*hardware, "--backend", "unrolled"]
    if facts["decision"] == "two-stage" and "--vote" not in given and not is_loaded:
        return [*hardware, "--vote", "core"]
    return hardware


def measure(arguments: argparse.Namespace, hardware: list[str], folder: Path) -> dict[str, Any]:
    glyphwalk = os.environ.get("GLYPHWALK", "glyphwalk")
    facts = json.loads(steps.call([glyphwalk, "inspect", "--json", "--", arguments.model]))
    hardware = [*with_defaults(hardware, facts), "--bus", arguments.bus, *["--dma"] * arguments.dma]
    sets = [f"--samples={name}" for name in arguments.sets]
    steps.call([glyphwalk, "gen", f"--model={arguments.model}", "-o", folder, "--c", *sets, *hardware])

    samples = steps.write_samples(folder, arguments.limit or (BOARD_SAMPLES if arguments.board else None))
    ram_words = steps.build_firmware(folder)
    if arguments.board:
        steps.check_room(ram_words, arguments.board)
    verilog = steps.gather_verilog(folder, arguments.bus, arguments.dma)
    # No sample takes a thousand clocks for each node of the model.
    most_clocks = 1000 * (samples + 100) * (facts["nodes"] + 1000)
    report: dict[str, Any] = {"hardware": " ".join(hardware), "ram_bytes": 4 * ram_words}
    report |= steps.simulate(folder, steps.build_simulator(folder, verilog, ram_words), most_clocks)
    report["speed_up"] = round(report["cpu_cycles"] / report["accelerated_cycles"], 2)
    if arguments.board:
        report |= steps.route(folder, steps.HERE, verilog, ram_words, arguments.board)
        if arguments.output:
            report["bitstream"] = str(arguments.output / steps.BOARDS[arguments.board].bitstream)
    return report


def describe(report: dict[str, Any]) -> str:
    def cycles(key: str) -> str:
        return f"{report[key]:,} cycles, {report[key] / report['samples']:,.1f} a sample"

    rows = [
        ("hardware", report["hardware"]),
        ("samples", f"{report['samples']:,}, with {report['mismatches']} mismatches"),
        ("CPU alone", cycles("cpu_cycles")),
        ("with the core", cycles("accelerated_cycles")),
        ("speed-up", f"{report['speed_up']} times"),
        ("one at a time", f"{report['single_sample_cycles']:,} cycles a sample"),
    ]
    if "luts" in report:
        size = "{luts:,} LUTs, {flip_flops:,} flip-flops, {block_rams} block RAMs, {fmax_mhz} MHz after routing"
        rows += [("system", size.format(**report)), ("bitstream", report.get("bitstream", "not kept; give -o DIR"))]
    return "\n".join(f"{title:15}{text}" for title, text in rows)


def main() -> int:
    arguments, hardware = parse_arguments()
    try:
        with steps.work_folder(arguments.output) as folder:
            report = measure(arguments, hardware, folder)
    except (steps.Failure, OSError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        return 2
    print(json.dumps(report, indent=2) if arguments.json else describe(report))
    if "driver_error" in report:
        print(f"error: the driver returned -{report['driver_error']}; glyphwalk_driver.h names it", file=sys.stderr)
    return 1 if report["mismatches"] or "driver_error" in report else 0


if __name__ == "__main__":
    sys.exit(main())

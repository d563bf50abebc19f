"""Measures `verify --prove`: its time on whole models, and what it makes of faulty copies of small cores.

DATA holds tables/NAME/xgboost.json and mnist/. MUTANTS in the environment sets how many copies are made of each core.
"""

import collections
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from harness import GLYPHWALK, ROOT, Command, cpu_seconds, run, run_parts, table, train_mono
from tabular import NAMES

MUTANTS = int(os.environ.get("MUTANTS", "150"))
BACK_ENDS = ["walker", "unrolled"]
FRAME_SIDE = 8
# Rounds of mutant.cpp, each of 60 samples and a reset. A mutant that the proof passes gets the long run.
SHORT_RUN, LONG_RUN = 20, 400
# The least that differs from the sound core, by the first of mutant.cpp's hashes that is the same.
KINDS = ["same on every clock", "differs only in bits that mean nothing", "differs only in timing", "WRONG"]


def times(data: Path, scratch: Path) -> None:
    """The proof's processor time, Yosys's included: that of `verify --prove` less that of `verify`."""
    for name in NAMES:
        run([GLYPHWALK, "import", data / "tables" / name / "xgboost.json", "-o", scratch / "float.gwm"])
        run([GLYPHWALK, "quantize", scratch / "float.gwm", "-o", scratch / f"{name}.gwm", "--input-type", "u8"])
    train_mono(scratch / "pixels.gwm")

    def seconds(name: str, *options: str) -> str:
        command = [str(GLYPHWALK), "verify", "-m", str(scratch / f"{name}.gwm"), "--glyphs", "1", *options]
        marks = []
        for more in [], [], ["--prove"]:
            run([*command, *more])
            marks.append(cpu_seconds())
        return f"{marks[2] - 2 * marks[1] + marks[0]:.0f}"

    cases = [[name] for name in [*NAMES, "pixels"]] + [["pixels", "--vote", "core"]]
    rows = [[" ".join(case), *(seconds(*case, "--backend", end) for end in BACK_ENDS)] for case in cases]
    table(["Model", *(f"{end}, seconds" for end in BACK_ENDS)], rows)


class Mutants:
    """A core with all its mutations built in, of which a file picks one. So Verilator compiles it only once."""

    def __init__(self, model: Path, options: list[str], folder: Path) -> None:
        self.model, self.folder = model, folder
        run([GLYPHWALK, "gen", "-m", model, "-o", folder, *options])
        self.yosys(
            "read_verilog glyphwalk.v; hierarchy -top glyphwalk; proc -norom; flatten; opt -nodffe -nosdff",
            f"write_rtlil sound.il; mutate -list {2 * MUTANTS} -seed 1 -o mutations t:$meminit* %n",
        )
        # The proof refuses a core that has logic in a clock, or a memory written bit by bit, whichever is picked.
        listed = (folder / "mutations").read_text().splitlines()
        self.mutations = [line for line in listed if not {"CLK", "EN"} & set(line.split())][:MUTANTS]
        picks = [f"{line} -ctrl mutant 16 {number}" for number, line in enumerate(self.mutations, 1)]
        # A mutation of a bit that no logic reads would be cleaned away with that bit, which the proof may name.
        keep = "setattr -unset src; setattr -set keep 1 w:* w:$* %d"
        self.yosys("read_rtlil sound.il", *picks, "delete -port w:mutant", keep, "write_verilog mutants.v")
        picker = f'reg [15:0] picked [0:0]; initial $readmemh("{folder}/picked", picked); assign mutant = picked[0];'
        verilog = (folder / "mutants.v").read_text()
        (folder / "glyphwalk.v").write_text(verilog.replace("endmodule", f"{picker}\nendmodule"))

        manifest = json.loads((folder / "glyphwalk.json").read_text())
        interface = manifest.get("interface") or {"bus_width": manifest["sizes"]["bus_width"], "results": {}}
        bits = interface.get("input_bits") or FRAME_SIDE**2
        defines = {
            "BEATS": -(-bits // interface["bus_width"]),
            "BUS_BITS": interface["bus_width"],
            "LEAF_BEATS": int(interface["results"].get("kind") == "leaf_beats"),
        }
        flags = " ".join(f"-D{name}={value}" for name, value in defines.items())
        build = "verilator --cc --exe --build --prefix Vcore --x-initial unique -Wno-fatal -Wno-lint -o long-run"
        run([*build.split(), "--Mdir", folder, "-CFLAGS", flags, folder / "glyphwalk.v", ROOT / "bench/mutant.cpp"])
        self.sound = {rounds: self.hashes(0, rounds) for rounds in (SHORT_RUN, LONG_RUN)}
        assert self.verify(0)["proof"]["outcome"] == "proved", "the core without a mutation is not proved"

    def yosys(self, *commands: str) -> None:
        (self.folder / "script.ys").write_text("\n".join(commands))
        subprocess.run(["yosys", "-q", "script.ys"], cwd=self.folder, check=True)

    def pick(self, number: int) -> None:
        (self.folder / "picked").write_text(f"{number:x}\n")

    def hashes(self, number: int, rounds: int) -> list[str]:
        self.pick(number)
        return run([self.folder / "long-run", str(rounds)], cores=2).output.split()

    def kind(self, number: int, rounds: int) -> str:
        same = [own == sound for own, sound in zip(self.hashes(number, rounds), self.sound[rounds], strict=True)]
        return KINDS[[*same, True].index(True)] if same[-1] else "WRONG"

    def verify(self, number: int, seconds: int = 2) -> Any:
        """A short limit spares the search for a counterexample after a failed proof. A proof gets all that it needs."""
        self.pick(number)
        options = ["--glyphs", "500", "--prove", "--time-limit", str(seconds), "--json"]
        command: Command = [GLYPHWALK, "verify", "-m", self.model, "--rtl", self.folder, *options]
        report = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
        return self.verify(number, 3 * seconds) if report["proof"]["outcome"] == "timed_out" else report


def small_models(data: Path, scratch: Path) -> dict[str, Path]:
    """Both take two beats of 32 bits."""
    models = {name: scratch / f"small-{name}.gwm" for name in ["rows", "pixels"]}
    forest, digits = ROOT / "tests/manual/version-1/imported.gwm", data / "mnist/t10k-images-idx3-ubyte.gz"
    run([GLYPHWALK, "quantize", forest, "-o", models["rows"], "--input-type", "q4.4", "--score-bits", "4"])
    shape = f"--plane-size {FRAME_SIDE}x{FRAME_SIDE} --thresholds 128 --trees 3 --nodes 20 --copies 1 --sure-below 0.5"
    run([GLYPHWALK, "train", "--samples", digits, "-o", models["pixels"], *shape.split()])
    return models


def mutation(data: Path, scratch: Path) -> None:
    rows, survivors = [], []
    for name, model in small_models(data, scratch).items():
        for end in BACK_ENDS:
            for width in "32", "row":
                core = f"{name}, {end}, {width}"
                mutants = Mutants(model, ["--backend", end, "--bus-width", width], scratch / f"{name}-{end}-{width}")
                count: collections.Counter[str] = collections.Counter()
                for number, line in enumerate(mutants.mutations, 1):
                    report = mutants.verify(number)
                    outcome = report["proof"]["outcome"]
                    kind = mutants.kind(number, LONG_RUN if outcome == "proved" else SHORT_RUN)
                    is_simulated_wrong = any(check["failure"] for check in report["checks"][:-1])
                    if kind == "WRONG" or is_simulated_wrong:
                        count.update(["wrong"] + ["simulation"] * is_simulated_wrong + [f"wrong and {outcome}"])
                    else:
                        count.update([outcome, f"{outcome}: {kind}"])
                    if outcome == "proved":
                        survivors.append(f"{core}: {kind}: {line}")
                passed = [count[f"proved: {kind}"] for kind in KINDS[:-1]]
                refused = count["unproved"] + count["counterexample"]
                figures = [count["wrong"], count["simulation"], count["wrong and proved"], refused, *passed]
                rows.append([core, *map(str, [len(mutants.mutations), *figures])])
                print(f"{core}: {dict(count)}", file=sys.stderr)
    headings = ["Core", "Mutants", "Wrong in a simulation", "Caught by `verify`", "Wrong, yet proved"]
    table([*headings, "Others not proved", *(f"Proved: {kind}" for kind in KINDS[:-1])], rows)
    print("\n".join(survivors))


if __name__ == "__main__":
    run_parts(__doc__, times, mutation)

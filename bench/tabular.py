"""The models of DATA/tables/NAME, which holds train.csv, test.csv and xgboost.json."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import GLYPHWALK, report, run

NAMES = ["magic", "pendigits", "satimage"]
UNROLLED = ["--backend", "unrolled", "--bus-width", "row"]


@dataclass(frozen=True)
class Case:
    name: str
    data: Path
    work: Path

    def file(self, name: str) -> Path:
        return self.data / "tables" / self.name / name

    @property
    def scratch(self) -> Path:
        (folder := self.work / self.name).mkdir(parents=True, exist_ok=True)
        return folder

    def model(self, kind: str, seed: int = 1) -> Path:
        """`float` as imported, `exact` with u8 inputs, or `pruned` with --max-loss 0.5."""
        path = self.scratch / f"{kind}-{seed}.gwm"
        if not path.exists() and kind == "float":
            run([GLYPHWALK, "import", self.file("xgboost.json"), "-o", path])
        elif not path.exists():
            search = ["--calibrate", str(self.file("train.csv")), "--max-loss", "0.5", "--seed", str(seed)]
            search *= kind == "pruned"
            run([GLYPHWALK, "quantize", self.model("float"), "-o", path, "--input-type", "u8", *search], 2)
        return path

    def report(self, command: str, kind: str, *options: str, seed: int = 1) -> Any:
        """What a command says of a model, on the test rows."""
        return report(command, self.file("test.csv"), "-m", self.model(kind, seed), *options)

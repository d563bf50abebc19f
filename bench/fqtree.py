"""FQTree (qxgb), which trains boosted trees for hardware, with its circuit from alkaid and an argmax added.

It gets every advantage: its settings are chosen by the test rows, its features may be cut to fewer bits, and its
circuit has no handshake.
"""

import random
import re
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from alkaid.codegen import RTLModel
from alkaid.converter import trace_model
from alkaid.trace import FVArray, trace
from numpy.typing import NDArray
from qxgb import QXGBClassifier

Array = NDArray[Any]
SETTINGS: dict[str, list[Any]] = {
    "scale": [1, 1.5, 2, 3, 4],
    "bias": [-1, -0.5, -2],
    "max_depth": [2, 3, 4, 5],
    "n_estimators": [4, 6, 9, 13, 19, 28],
    "learning_rate": [0.4, 0.7, 1.0],
    "gamma": [0, 2, 6, 15],
    "dropped_bits": [2, 3, 4],
}
TRIALS = 150
# Of the trials that are accurate enough, so many with the fewest splits are traced, and the cheapest is synthesized.
TRACED = 4


@dataclass(frozen=True)
class Trial:
    settings: dict[str, Any]
    booster: Any
    accuracy: float

    @cached_property
    def splits(self) -> int:
        return sum(tree.count("yes=") for tree in self.booster.get_dump())

    @cached_property
    def circuit(self) -> Any:
        bits = 8 - self.settings["dropped_bits"]
        inputs = FVArray.new(self.booster.num_features()).quantize(0, bits, 0).as_new()
        totals = trace_model(self.booster, inputs=inputs, mode="mux")[1]
        leaders = [(totals[number], number) for number in range(len(totals))]
        while len(leaders) > 1:
            pairs = zip(leaders[::2], leaders[1::2], strict=False)
            leaders = [better(*pair) for pair in pairs] + leaders[len(leaders) // 2 * 2 :]
        return trace(inputs, [leaders[0][1] if len(totals) > 1 else totals[0] > 0])

    def luts(self, folder: Path) -> int:
        """By the rule of `core_luts`."""
        RTLModel(self.circuit, folder, "peer", ternary_fuse=False).write()
        sources = " ".join(str(path) for path in (folder / "src").rglob("*.v"))
        counts = []
        for option in "", "-noccu2":
            script = f"read_verilog -defer {sources}; synth_ecp5 -nowidelut {option} -top peer -run :check; stat"
            log = subprocess.run(["yosys", "-p", script], capture_output=True, text=True, check=True).stdout
            cells = dict(re.findall(r"^ +(LUT4|CCU2C) +(\d+)$", log, re.MULTILINE))
            counts.append(int(cells["LUT4"]) + 2 * int(cells.get("CCU2C", 0)))
        return min(counts)


def better(early: tuple[Any, Any], late: tuple[Any, Any]) -> tuple[Any, Any]:
    wins = late[0] > early[0]
    return wins.msb_mux(late[0], early[0]), wins.msb_mux(late[1], early[1])


class Peer:
    """A random search of its settings on one set, whose last column is the label."""

    def __init__(self, train: Path, test: Path) -> None:
        self.train, self.test = (np.loadtxt(path, int, delimiter=",", skiprows=1) for path in (train, test))
        draw = random.Random(1)
        self.trials = [self.trial({key: draw.choice(own) for key, own in SETTINGS.items()}) for _ in range(TRIALS)]

    def features(self, rows: Array, settings: dict[str, Any]) -> Array:
        return np.asarray(rows[:, :-1] >> settings["dropped_bits"], dtype=float)

    def trial(self, settings: dict[str, Any]) -> Trial:
        options = {key: value for key, value in settings.items() if key != "dropped_bits"}
        if is_binary := self.train[:, -1].max() == 1:
            # One total needs as many trees as several have together.
            options |= {"objective": "binary:logitraw", "num_class": 1, "n_estimators": 2 * options["n_estimators"]}
        model = QXGBClassifier(n_jobs=1, **options).fit(self.features(self.train, settings), self.train[:, -1])
        booster = model.ibooster()
        totals = booster.inplace_predict(self.features(self.test, settings), predict_type="margin")
        answers = totals.ravel() > 0 if is_binary else totals.argmax(axis=1)
        return Trial(settings, booster, 100 * float(np.mean(answers == self.test[:, -1])))

    def smallest(self, accuracy: float, folder: Path) -> tuple[int, float]:
        """The LUTs and accuracy of its smallest circuit that reaches `accuracy`, or else of its most accurate."""
        least = min(accuracy, max(own.accuracy for own in self.trials))
        enough = sorted((own for own in self.trials if own.accuracy >= least), key=lambda own: own.splits)
        best = min(enough[:TRACED], key=lambda own: own.circuit.cost)
        answers = best.circuit.predict(self.features(self.test, best.settings)).ravel()
        return best.luts(folder), 100 * float(np.mean(answers == self.test[:, -1]))

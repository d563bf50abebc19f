"""A model, and all that can be done with one."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from . import _native
from ._inputs import FilePath, Paths, core_samples, paths_of, samples_of
from ._report import Report
from ._rows import Array, rows_of, typed_labels
from ._status import status_line
from ._warnings import warn_of

HardwareOption = str | int | bool | None
Done = TypeVar("Done")


class VerificationError(RuntimeError):
    """A core differs from its model."""

    def __init__(self, message: str, report: Report) -> None:
        super().__init__(message)
        self.report = report


class _Core(NamedTuple):
    folder: Path
    name: str
    hardware: dict[str, HardwareOption]


def warned(outcome: tuple[Done, list[str]]) -> Done:
    """Gives a native job's warnings, and returns its result."""
    warn_of(outcome[1])
    return outcome[0]


def load(path: str | os.PathLike[str]) -> Model:
    """Opens a model that `Model.save` or the `glyphwalk` command wrote."""
    return Model(_native.load(path))


class Model:
    """Trees and the rule that combines them. Get one from `convert`, `train` or `load`.

    Rows are a matrix or a data frame. A data frame's columns are found by name, if the model knows the names.
    Hardware options are those of `glyphwalk gen`, with underscores: `backend="unrolled"`, `bus_width="row"`.
    """

    def __init__(self, native: _native.Model, classes: Array | None = None, report: Report | None = None) -> None:
        self._native = native
        self._generated: _Core | None = None
        self.classes_ = typed_labels(native.classes) if classes is None else classes
        """The labels, in the order of `predict_proba`'s columns; or the names of a regressor's outputs."""
        self.report = report
        """What `quantize` kept and lost, if it made this model."""

    @property
    def feature_names(self) -> list[str]:
        """In the order of a row. Empty if they are not known."""
        return self._native.feature_names

    @property
    def is_quantized(self) -> bool:
        """Whether a core of this model takes raw features and gives the answer."""
        return self._native.is_quantized

    def predict(self, X: Any) -> Array:
        """Each row's label, or a regressor's value."""
        rows = rows_of(X, self._native, as_its_library=True)
        if not self._native.is_regressor:
            return self.classes_[np.frombuffer(self._native.predict_classes(rows), np.uint16)]
        values = self._table(self._native.predict_values(rows))
        return values[:, 0] if values.shape[1] == 1 else values

    def predict_proba(self, X: Any) -> Array:
        """Each row's probability of each of `classes_`."""
        return self._table(self._native.predict_scores(rows_of(X, self._native, as_its_library=True)))

    def _table(self, numbers: bytearray) -> Array:
        return np.frombuffer(numbers, np.float64).reshape(-1, len(self.classes_))

    def quantize(
        self,
        input_type: str | Sequence[str] = (),
        *,
        calibrate: Any = None,
        labels: Any = None,
        max_loss: float | None = None,
        score_bits: int | None = None,
        seed: int = _native.DEFAULT_SEED,
        validate: Any = None,
        validate_labels: Any = None,
        like: Model | None = None,
        **options: str | float | None,
    ) -> Model:
        """A model in integers, whose core finishes the job. Its `report` says what was kept and lost.

        Args:
            input_type: `"u8"`, `"i12"`, `"q4.12"` or `"f32"`, for all features or one for each.
            calibrate: Rows like those that the core will meet. Features that do not fit their type get a scale.
            labels: The right answers for those rows. Without them, the loss is disagreement with this model.
            max_loss: Search for the smallest circuit that loses at most so many points of accuracy.
            score_bits: The most bits of a leaf's score.
            seed: Of the search.
            validate: Rows that the model was not trained on. The loss is measured on these.
            validate_labels: The right answers for those.
            like: An earlier quantized model, whose types, scales, order of features and unit of scores are kept.
            options: `metric`, `threshold`, `max_luts`, `max_latency`, `lut_inputs` and `scales`, as the command's.
        """

        def labelled(name: str, rows: Any, answers: Any) -> tuple[Array, list[str] | None] | None:
            if answers is not None and rows is None:
                raise ValueError(f"labels need their rows: give {name}=")
            words = None if answers is None else [str(label) for label in np.asarray(answers).ravel().tolist()]
            return None if rows is None else (rows_of(rows, self._native), words)

        types = input_type.split(",") if isinstance(input_type, str) else list(input_type)
        sets = labelled("calibrate", calibrate, labels), labelled("validate", validate, validate_labels)
        keywords = {"max_loss": max_loss, "score_bits": score_bits, "seed": seed, "like": like and like._native}
        native, figures, notes = self._native.quantize(types, *sets, keywords | options)
        warn_of(notes)
        return Model(native, self.classes_, Report("Quantization", json.loads(figures)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model's file atomically. The `glyphwalk` command takes it with `-m`."""
        self._native.save(path)

    def classify(self, samples: Any, **options: Any) -> list[dict[str, Any]]:
        """The results of `glyphwalk classify --json`, for the path of a set or for rows.

        The options are the command's, with underscores: `scores=True`, `engine="verilator"`, `header=False`.
        """
        given = samples_of(samples, options.pop("labels", None), self._native, options)
        return [json.loads(result) for result in warned(_native.classify(self._native, given, options))]

    def evaluate(self, samples: Any, labels: Any = None, **options: Any) -> Report:
        """Counts the errors on rows and their labels, or on the path of a set or of transcribed pages.

        The options are those of `glyphwalk eval`, with underscores.
        """
        given = samples_of(samples, labels, self._native, options)
        if isinstance(options.get("beside"), Model):
            options["beside"] = options["beside"]._native
        return Report("Evaluation", json.loads(warned(_native.evaluate(self._native, given, options))))

    def inspect(self) -> Report:
        """The model's kind, and the sizes of its trees and of their table."""
        return Report("Model", json.loads(self._native.inspect()))

    def export(self, part: str = "nodes", *, tree: int | None = None) -> str:
        """The `"nodes"` of one tree, or the `"classes"`, `"tests"` or `"scores"`, as CSV."""
        return self._native.export(part, tree)

    def generate(
        self,
        folder: str | os.PathLike[str],
        *,
        c: bool = False,
        vhdl: bool = False,
        samples: Paths = (),
        for_core: FilePath | None = None,
        **hardware: HardwareOption,
    ) -> list[Path]:
        """Writes the core's Verilog, datasheet and testbench, and with `c` the model in C. Returns their paths.

        From then on, `verify` and `synth` mean this core unless they are given options of their own.

        Args:
            vhdl: Also writes a VHDL package that declares the core as a component.
            samples: Sets or pages, which are written beside the C as test vectors.
            for_core: The folder of a core whose table is in RAM, to pack this model for.
        """
        options = _keywords(hardware, c=c, vhdl=vhdl, samples=paths_of(samples), for_core=for_core)
        names = warned(_native.generate(self._native, folder, options))
        fusesoc = next(name for name in names if name.endswith(".core"))
        self._generated = _Core(Path(folder).resolve(), Path(fusesoc).stem, hardware)
        return [Path(folder, name) for name in names]

    def verify(
        self, X: Any = None, *, prove: bool = False, seed: int = _native.DEFAULT_SEED, **hardware: Any
    ) -> Report:
        """Simulates the core in Verilator, and compares each result with this model's.

        `X` is rows, or the paths of sets or pages. Without it, the samples reach every leaf and both sides of every
        threshold, and `count` random ones follow. With `prove`, Yosys also proves that the core equals the model.
        Beside the hardware options there are the command's `rtl`, `font`, `netlist`, `device`, `waveform`, `junit`
        and `time_limit`.

        Raises:
            VerificationError: If any result differs, or the proof fails.
            TimeoutError: If the proof runs out of time, and nothing else fails.
        """
        options = _keywords(hardware, prove=prove, seed=seed, **core_samples(X, self._native))
        checking = {"count", "font", "netlist", "device", "waveform", "junit", "time_limit"}
        if self._generated and hardware.keys() <= checking:
            options |= {"rtl": self._generated.folder, "name": self._generated.name}
        figures = json.loads(warned(_native.verify(self._native, options)))
        faults = [f"{check['name']}: {check['failure']['summary']}" for check in figures["checks"] if check["failure"]]
        report = Report("Verification " + ("FAILED" if faults else "passed"), {"passed": not faults, **figures})
        if len(faults) == 1 and figures.get("proof", {}).get("outcome") == "timed_out":
            raise TimeoutError("the proof ran out of time, and decided nothing; raise time_limit")
        if faults:
            raise VerificationError("the core differs from the model, " + "; ".join(faults), report)
        return report

    def synth(
        self,
        device: str | None = None,
        X: Any = None,
        *,
        seed: int = _native.DEFAULT_SEED,
        progress: Callable[[str], object] | None = None,
        **hardware: Any,
    ) -> Report:
        """The core's size and speed on a device such as `"ecp5-25f"`, from Yosys and nextpnr. It takes minutes.

        The speed is simulated on `X`, as for `verify`, or else on synthetic samples. Beside the hardware options there
        are `count`, `font`, `route=False`, and a `folder` that keeps the logs and a board's bitstream.

        A line on standard error says which tool is running and for how long, unless `progress` is given to take those
        lines. Ctrl-C stops the tool. A route that makes no headway raises `ValueError`, as a core that is too large does.
        """
        if self._generated and hardware.keys() <= {"count", "font", "route", "folder"}:
            hardware |= self._generated.hardware
        route = hardware.pop("route", None)
        options = _keywords(hardware, device=device, seed=seed, route=route, **core_samples(X, self._native))
        with status_line() as show:
            outcome = _native.synthesize(self._native, options, progress or show)
        return Report("Synthesis", json.loads(warned(outcome)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._native.to_bytes(), self.classes_, self.report)

    def _summary(self) -> Report:
        native = self._native
        figures = {
            "trees": native.trees,
            "splits": native.nodes,
            "features": native.feature_names or native.features or None,
            "outputs" if native.is_regressor else "classes": native.classes,
            "origin": native.origin or None,
        }
        kind = ("quantized " if native.is_quantized else "") + ("regressor" if native.is_regressor else "classifier")
        return Report(f"glyphwalk.Model: a {kind}", figures)

    def __repr__(self) -> str:
        return repr(self._summary())

    def _repr_html_(self) -> str:
        return self._summary()._repr_html_() + (self.report._repr_html_() if self.report else "")


def _unpickle(stored: bytes, classes: Array, report: Report | None) -> Model:
    return Model(_native.from_bytes(stored), classes, report)


def _keywords(hardware: dict[str, Any], **others: Any) -> dict[str, Any]:
    """A hardware option that is `False` is not given."""
    return {name.replace("-", "_"): value for name, value in hardware.items() if value is not False} | others

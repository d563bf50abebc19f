"""Compares a converted model with the object that it was made from."""

from __future__ import annotations

import copy
import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _native
from ._probes import Source, domains_of, library_table, probe_columns
from ._rows import Array, numbers_of, rows_of
from ._warnings import warn_of

# As for `import --check`: a sum in single precision and in another order loses up to two of its seven digits.
TOLERANCE = 1e-5


class ConversionError(ValueError):
    """A converted model does not predict as the object that it was made from."""


def check_conversion(model: _native.Model, source: Source, rows: Any) -> None:
    """Raises ConversionError on a difference, also on any `rows`. It warns if the library takes none of its own."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        refusal = _compare_probes(model, source)
        if rows is not None:
            _compare(model, source, rows_of(rows, model, as_its_library=True), _ask(source, rows), "the given rows")
    if refusal and rows is None:
        warn_of([f"the model could not be compared with its source ({refusal}): give rows to check="])


def _compare_probes(model: _native.Model, source: Source) -> str | None:
    """No library says beforehand whether it takes missing values and unknown categories, so it is asked."""
    domains, refusal = domains_of(model, source), None
    for with_missing, with_unknown in [(True, True), (True, False), (False, True), (False, False)]:
        columns = probe_columns(model, domains, with_missing, with_unknown)
        try:
            answers = _ask(source, library_table(columns, domains, model, source))
        except Exception as error:  # noqa: BLE001 (each library has errors of its own)
            refusal = str(error).partition("\n")[0]
            continue
        rows = np.column_stack([numbers_of(column, index, model) for index, column in enumerate(columns)])
        _compare(model, source, np.ascontiguousarray(rows), answers, "rows at its thresholds", columns)
        return None
    return refusal


def _ask(source: Source, table: Any) -> tuple[Array, Array | None]:
    """What the library predicts, and a classifier's probabilities where it gives true ones."""
    whole, estimator = source.whole, source.estimator
    if source.library == "xgboost" and whole is estimator:
        import xgboost

        if not hasattr(whole, "fit"):
            missing = math.nan if source.missing is None else source.missing
            return whole.predict(xgboost.DMatrix(table, missing=missing, enable_categorical=True)), None
        if source.missing is not None:
            whole = copy.copy(whole)
            whole.missing = source.missing
    # With these objectives, `predict_proba` gives margins.
    objective = getattr(estimator, "objective", None)
    gives_margins = callable(objective) or (source.library == "xgboost" and not _is_logistic(str(objective)))
    has_scores = hasattr(whole, "predict_proba") and not gives_margins
    return np.asarray(whole.predict(table)), np.asarray(whole.predict_proba(table)) if has_scores else None


def _is_logistic(objective: str) -> bool:
    return objective.endswith(":logistic") or objective.startswith("multi:")


def _compare(
    model: _native.Model,
    source: Source,
    rows: Array,
    answers: tuple[Array, Array | None],
    what: str,
    columns: list[Array] | None = None,
) -> None:
    predicted, probabilities = answers
    scores = np.frombuffer(model.predict_scores(rows)).reshape(len(rows), -1)
    readings = _readings(model, source, rows, scores, predicted.reshape(len(rows), -1))
    # The reading that fits best is the one that was meant.
    wrong, found = min(readings, key=lambda reading: reading[0].sum())
    if not wrong.any() and probabilities is not None:
        wrong, found, predicted = _differ(scores, probabilities), scores, probabilities
    if wrong.any():
        first = int(wrong.argmax())
        row = [column[first : first + 1].tolist()[0] for column in columns] if columns else f"number {first}"
        raise ConversionError(
            f"the converted model differs from this {type(source.whole).__name__} on {wrong.sum()} of {len(rows)} "
            f"{what}: for the row {row} it gives {found[first]}, and not {predicted[first]}; "
            "check=False converts it all the same"
        )


def _readings(
    model: _native.Model, source: Source, rows: Array, scores: Array, predicted: Array
) -> Iterator[tuple[Array, Array]]:
    """For each thing that the library's `predict` may mean: the rows that differ, and the model's answers."""
    estimator = source.estimator
    if model.is_regressor:
        values = np.frombuffer(model.predict_values(rows)).reshape(len(rows), -1)
        yield _differ(values, predicted), values
    else:
        known = getattr(estimator, "classes_", ())
        usual = np.array([-1, 1]) if hasattr(estimator, "offset_") else np.arange(len(model.classes))
        labels = np.asarray(known) if len(known) == len(model.classes) else usual
        found = labels[np.frombuffer(model.predict_classes(rows), np.uint16)]
        best = np.sort(scores)[:, -2:]
        is_tie = best[:, -1] - best[:, 0] < TOLERANCE / 10
        if (
            predicted.shape[1] == len(labels) == 2
            and hasattr(estimator, "predict_proba")
            and source.library == "xgboost"
        ):
            # With multi:softprob and two classes, XGBClassifier gives a 0 or a 1 for each.
            predicted = predicted[:, 1:]
        yield (found != predicted[:, 0]) & ~is_tie if predicted.shape[1] == 1 else np.ones(len(rows), bool), found
    # A plain booster gives probabilities or margins. So does a wrapper with a custom objective, or a regressor with a
    # classifier's. The model has those too.
    is_plain = not hasattr(estimator, "score") or type(estimator).__name__ == "CatBoost"
    is_custom = callable(getattr(estimator, "objective", None))
    totals = [np.frombuffer(model.predict_totals(rows)).reshape(len(rows), -1)] if is_plain or is_custom else []
    for numbers in [scores, *totals] if totals or not hasattr(estimator, "predict_proba") else []:
        own = numbers[:, 1:] if (numbers.shape[1], predicted.shape[1]) == (2, 1) else numbers
        yield _differ(own, predicted), own


def _differ(found: Array, expected: Array) -> Array:
    if found.shape != expected.shape or expected.dtype.kind not in "biuf":
        return np.ones(len(found), bool)
    # A total near 0 is the difference of large scores, so its error goes with the usual size.
    usual = np.abs(expected[np.isfinite(expected)].astype(np.float64)).sum() / expected.size
    is_near = np.isclose(found, expected, rtol=TOLERANCE, atol=TOLERANCE * usual, equal_nan=True)
    return np.asarray(~is_near.all(axis=1))

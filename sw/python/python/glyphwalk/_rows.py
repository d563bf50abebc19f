"""From arrays and data frames to rows of numbers in the model's order."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import numpy.typing as npt

from ._warnings import warn_of

if TYPE_CHECKING:
    from . import _native

Array = npt.NDArray[Any]
NUMBERS = (int, float, np.integer, np.floating, np.bool_)


def is_missing(value: Any) -> bool:
    """True of None, of NaN, and of pandas' NA."""
    if isinstance(value, (float, np.floating)):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def word_of(value: Any) -> str:
    """A category's exact text. A whole number has its digits, whatever its type, and a truth value is 0 or 1."""
    if isinstance(value, bytes):
        return value.decode()
    if isinstance(value, NUMBERS) and math.isfinite(value) and value == int(value):
        return str(int(value))
    return str(value)


def codes_of(values: Sequence[Any], feature: int, model: _native.Model) -> tuple[list[float], list[str]]:
    """The code of each value of a feature that has categories, and warnings."""

    def cell(value: Any) -> tuple[str, float | None]:
        if is_missing(value):
            # No category has this text, so a missing value is never taken for the word "nan".
            return "\0", math.nan
        return word_of(value), float(value) if isinstance(value, NUMBERS) else None

    return model.category_codes(feature, [cell(value) for value in values])


def rows_of(data: Any, model: _native.Model, as_its_library: bool = False) -> Array:
    """A C-ordered matrix of float32 or float64, in which a category has become its code and a missing value NaN.

    With `as_its_library`, a matrix of integers is rounded as LightGBM's own `predict` rounds it.
    """
    if hasattr(data, "columns"):
        return _joined(_columns_by_name(data, model), len(data), model)
    given = data.toarray() if hasattr(data, "toarray") else data
    matrix = given if isinstance(given, np.ndarray) else np.array(given, dtype=object)
    if matrix.ndim != 2:
        raise ValueError(f"rows need two dimensions, and these have {matrix.ndim}: give one row as [row]")
    _check_width(matrix.shape[1], model)
    rounds = as_its_library and _is_lightgbm(model) and np.asarray(given).dtype.kind in "iu"
    if matrix.dtype.kind in "biuf" and not rounds and not any(map(model.categories, range(model.features))):
        return np.require(matrix, np.float32 if np.can_cast(matrix.dtype, np.float32) else np.float64, ["C", "A"])
    rows = _joined(list(np.asarray(matrix).T), len(matrix), model)
    if rounds:
        compared = list(model.compared_features())
        rows[:, compared] = rows[:, compared].astype(np.float32)
    return rows


def _is_lightgbm(model: _native.Model) -> bool:
    origin = model.origin
    return origin.startswith("imported from LightGBM") and "pipeline" not in origin and not model.is_quantized


def _joined(columns: list[Any], count: int, model: _native.Model) -> Array:
    rows = np.zeros((count, len(columns)))
    for index, column in enumerate(columns):
        if column is not None:
            rows[:, index] = numbers_of(column, index, model)
    return rows


def _check_width(width: int, model: _native.Model) -> None:
    if width != model.features:
        raise ValueError(f"a row has {width} values, and the model takes {model.features}")


def _columns_by_name(frame: Any, model: _native.Model) -> list[Any]:
    labels, names = list(frame.columns), model.feature_names
    if len(set(labels)) < len(labels):
        raise ValueError("two of the data frame's columns have one name")
    # LightGBM writes a blank in a name as an underscore.
    known = {str(label).replace(" ", "_"): label for label in labels} | {str(label): label for label in labels}
    lacking = [name for name in names if name and name not in known]
    if names and not lacking:
        if all(names):
            return [frame[known[name]] for name in names]
        # CatBoost keeps no name for a feature that it has dropped. Another with no name has the label "".
        if "" in known or not any(names[index] == "" for index in model.compared_features()):
            return [frame[known[name]] if name in known else None for name in names]
    elif names and any(isinstance(label, str) for label in labels):
        raise ValueError(f"the data frame lacks the columns {lacking}")
    _check_width(len(labels), model)
    return [frame[label] for label in labels]


def numbers_of(column: Any, index: int, model: _native.Model) -> Array:
    """One feature's values, as the model's rows hold them."""

    def name() -> str:
        return repr(model.feature_names[index]) if model.feature_names else str(index)

    if model.categories(index):
        # By way of an array, a column with a gap would turn its large whole numbers into floats.
        values = column.to_list() if hasattr(column, "to_list") else column.tolist()
        distinct = list(dict.fromkeys(values))
        codes, doubts = codes_of(distinct, index, model)
        warn_of([f"feature {name()}: {doubt}" for doubt in doubts])
        code_of = dict(zip(distinct, codes, strict=True))
        return np.array([code_of[value] for value in values], dtype=np.float64)
    values = np.asarray(column)
    if values.dtype.kind in "biuf":
        return values.astype(np.float64)
    try:
        return np.array([math.nan if is_missing(value) else value for value in values], dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"feature {name()} takes numbers: {error}") from None


def typed_labels(labels: list[str]) -> Array:
    """A model's file holds labels as text. They come back as numbers or truth values if all were written as such."""
    if set(labels) <= {"False", "True"}:
        return np.array([label == "True" for label in labels])
    for kind in (int, float):
        try:
            if all(str(kind(label)) == label for label in labels):
                return np.array([kind(label) for label in labels])
        except ValueError:
            continue
    return np.array(labels)

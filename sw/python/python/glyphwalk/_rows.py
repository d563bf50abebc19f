"""From arrays and data frames to rows of numbers in the model's order."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import numpy.typing as npt

if TYPE_CHECKING:
    from . import _native

Array = npt.NDArray[Any]


def is_missing(value: Any) -> bool:
    """True of None, of NaN, and of pandas' NA."""
    if isinstance(value, (float, np.floating)):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def rows_of(data: Any, model: _native.Model) -> Array:
    """A C-ordered matrix of float32 or float64, in which a word has become its code and a missing value NaN."""
    if hasattr(data, "columns"):
        columns = _columns_by_name(data, model)
    else:
        matrix = data.toarray() if hasattr(data, "toarray") else data
        matrix = matrix if isinstance(matrix, np.ndarray) else np.array(matrix, dtype=object)
        if matrix.ndim != 2:
            raise ValueError(f"rows need two dimensions, and these have {matrix.ndim}: give one row as [row]")
        _check_width(matrix.shape[1], model)
        if matrix.dtype.kind in "biuf":
            exact = np.float32 if np.can_cast(matrix.dtype, np.float32) else np.float64
            return np.require(matrix, exact, ["C", "A"])
        columns = list(matrix.T)
    return np.ascontiguousarray(np.array([_numbers(own, index, model) for index, own in enumerate(columns)]).T)


def _check_width(width: int, model: _native.Model) -> None:
    if width != model.features:
        raise ValueError(f"a row has {width} values, and the model takes {model.features}")


def _columns_by_name(frame: Any, model: _native.Model) -> list[Any]:
    labels, names = list(frame.columns), model.feature_names
    if len(set(labels)) < len(labels):
        raise ValueError("two of the data frame's columns have one name")
    # LightGBM writes a blank in a name as an underscore.
    known = {str(label).replace(" ", "_"): label for label in labels} | {str(label): label for label in labels}
    if names and all(name in known for name in names):
        labels = [known[name] for name in names]
    elif names and any(isinstance(label, str) for label in labels):
        raise ValueError(f"the data frame lacks the columns {[name for name in names if name not in known]}")
    _check_width(len(labels), model)
    return [frame[label] for label in labels]


def _numbers(column: Any, index: int, model: _native.Model) -> Array:
    values = np.asarray(column)
    has_words = bool(model.categories(index))
    if values.dtype.kind in "biuf" and not has_words:
        return values.astype(np.float64)
    present = np.array([not is_missing(value) for value in values], dtype=bool)
    numbers = np.full(len(values), np.nan)
    if has_words:
        words, places = np.unique(values[present].astype(str), return_inverse=True)
        numbers[present] = np.array(model.category_codes(index, words.tolist()))[places]
        return numbers
    try:
        numbers[present] = values[present].astype(np.float64)
    except (TypeError, ValueError) as error:
        name = repr(model.feature_names[index]) if model.feature_names else index
        raise ValueError(f"feature {name} takes numbers: {error}") from None
    return numbers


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

"""Paths and samples, as the native half takes them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ._rows import Array, rows_of

if TYPE_CHECKING:
    from . import _native

FilePath: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = FilePath | Sequence[FilePath]
Samples: TypeAlias = FilePath | tuple[Array, int, list[str], list[str] | None]


def is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def paths_of(paths: Paths) -> list[FilePath]:
    return [paths] if isinstance(paths, (str, os.PathLike)) else list(paths)


def core_samples(X: Any, model: _native.Model) -> dict[str, Any]:
    """The keyword that gives `verify` or `synth` these rows, sets or pages."""
    if X is None:
        return {}
    are_paths = is_path(X) or (isinstance(X, (list, tuple)) and len(X) > 0 and all(map(is_path, X)))
    return {"files": paths_of(X)} if are_paths else {"rows": rows_of(X, model)}


def samples_of(X: Any, labels: Any, model: _native.Model | None, options: dict[str, Any]) -> Samples:
    """A path's labels are a file, and go into `options`."""
    if isinstance(X, (str, os.PathLike)):
        options["labels"] = labels
        return X
    if model and model.features:
        rows, names = rows_of(X, model, as_its_library=True), []
    else:
        rows, names = np.ascontiguousarray(X, np.float64), [str(name) for name in getattr(X, "columns", [])]
    if rows.ndim != 2:
        raise ValueError(f"rows need two dimensions, and these have {rows.ndim}")
    if labels is None:
        return rows, rows.shape[1], names, None
    each = np.asarray(labels)
    return rows, rows.shape[1], names, [" ".join(map(str, own)) for own in each.reshape(len(each), -1).tolist()]

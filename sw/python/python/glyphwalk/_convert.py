"""From a library's fitted object, or its file, to a Model."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _native
from ._model import Model, warn_of
from ._pipeline import Preprocessing
from ._rows import is_missing
from ._trees import ensemble_of


def convert(source: Any, *, missing: float | None = None, dtype: npt.DTypeLike = np.float64) -> Model:
    """Takes a fitted scikit-learn, XGBoost, LightGBM or CatBoost object, or the path of a model's file.

    Args:
        source: The object or the path. A pipeline's scalers, imputers and encoders are folded into the trees.
        missing: A value that stands for a missing one, where the source does not say: XGBoost's `missing=-999`
            for a Booster or a file, or 0 for XGBoost trained on sparse rows.
        dtype: The type of the rows that a pipeline is given. scikit-learn scales float32 rows in float32.

    Raises:
        TypeError: If the object is not a sum of trees. The message names the way out.
    """
    if isinstance(source, (str, os.PathLike)):
        return Model(_warned(_native.import_file(source, missing)))
    if np.dtype(dtype) not in (np.float32, np.float64):
        raise ValueError(f"dtype must be float32 or float64, and not {np.dtype(dtype)}")
    source = getattr(source, "best_estimator_", source)
    transformers, estimator = [], source
    while hasattr(estimator, "steps"):
        transformers += [step for _, step in estimator.steps[:-1]]
        estimator = estimator.steps[-1][1]

    names = [str(name) for name in getattr(source, "feature_names_in_", ())]
    encodes_itself = getattr(estimator, "_preprocessor", None) is not None
    if not transformers and not encodes_itself:
        native = _trees_of(estimator, names, missing)
    else:
        fitted = next((step for step in [*transformers, estimator] if hasattr(step, "n_features_in_")), None)
        if fitted is None:
            raise ValueError("the pipeline has not been fitted")
        names = [str(name) for name in getattr(fitted, "feature_names_in_", ())]
        front = Preprocessing(fitted.n_features_in_, is_single=np.dtype(dtype) == np.float32)
        for transformer in transformers:
            front.add(transformer)
        front.add_category_codes(estimator)
        native = _behind(front, estimator, names, missing)
    classes = getattr(estimator, "classes_", None)
    return Model(native, None if native.is_regressor or classes is None else np.asarray(classes))


def _behind(front: Preprocessing, estimator: Any, names: list[str], missing: float | None) -> _native.Model:
    # XGBoost takes what a sparse matrix leaves out as missing.
    drops_zeros = front.is_sparse and _library_of(estimator) == "xgboost"
    trees = _trees_of(estimator, [], 0.0 if drops_zeros else missing)
    try:
        return trees.behind(names, [list(words) for words in front.words], front.columns, front.is_single)
    except ValueError as error:
        if drops_zeros:
            raise ValueError(f"{error}; fit the pipeline with dense output, as by sparse_threshold=0") from None
        raise


def _library_of(estimator: Any) -> str | None:
    """By the names of its classes, so that no library is imported for another's sake."""
    packages = {kind.__module__.partition(".")[0] for kind in type(estimator).__mro__}
    return next((name for name in ("xgboost", "lightgbm", "catboost", "sklearn") if name in packages), None)


def _trees_of(estimator: Any, names: list[str], missing: float | None) -> _native.Model:
    library, name, stops_at_best = _library_of(estimator), type(estimator).__name__, False
    if library == "sklearn":
        if missing is not None:
            raise ValueError("scikit-learn takes only NaN for a missing value: leave out missing=")
        return _native.from_trees(ensemble_of(estimator), names or [""] * estimator.n_features_in_, name)
    if library == "xgboost":
        stops_at_best = hasattr(estimator, "get_booster")
        if stops_at_best and missing is None and not is_missing(estimator.missing):
            missing = estimator.missing
        saved = bytes((estimator.get_booster() if stops_at_best else estimator).save_raw("ubj"))
    elif library == "lightgbm":
        saved = (estimator.booster_ if hasattr(estimator, "fit") else estimator).model_to_string().encode()
    elif library == "catboost":
        with tempfile.TemporaryDirectory() as folder:
            estimator.save_model(str(Path(folder, "model.json")), format="json")
            saved = Path(folder, "model.json").read_bytes()
    else:
        raise TypeError(f"{name} is not from scikit-learn, XGBoost, LightGBM or CatBoost, and is no path")
    # Only LightGBM keeps the labels in its wrapper alone.
    classes = [str(label) for label in getattr(estimator, "classes_", ())] if library == "lightgbm" else []
    return _warned(_native.import_bytes(saved, name, classes, missing, stops_at_best))


def _warned(imported: tuple[_native.Model, list[str]]) -> _native.Model:
    warn_of(imported[1])
    return imported[0]

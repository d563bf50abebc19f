"""From a library's fitted object, or its file, to a Model."""

from __future__ import annotations

import os
import re
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _native
from ._check import check_conversion
from ._model import Model
from ._pipeline import Preprocessing
from ._probes import Source
from ._rows import is_missing, word_of
from ._trees import ensemble_of
from ._warnings import warn_of

Categories = Mapping[str | int, Iterable[Any] | None] | Sequence[str | int]


def convert(
    source: Any,
    *,
    missing: float | None = None,
    dtype: npt.DTypeLike | None = None,
    classes: Sequence[Any] | None = None,
    categories: Categories = (),
    check: Any = True,
) -> Model:
    """Takes a fitted scikit-learn, XGBoost, LightGBM or CatBoost object, or the path of a model's file.

    Args:
        source: The object or the path. A pipeline's scalers, imputers and encoders are folded into the trees.
        missing: A value that stands for a missing one, where the source does not say: XGBoost's `missing=-999`
            for a Booster or a file, or 0 for XGBoost trained on sparse rows.
        dtype: The type of the rows that a pipeline or LightGBM is given, float64 unless it is stated. scikit-learn
            scales float32 rows in float32, and LightGBM rounds an array of integers to float32.
        classes: The labels of a booster or a file, in order. They make a classifier of one that gives margins.
        categories: The columns of the category type, where a warning or an error asks for them. If their values
            are lost too, give a dict from each column to its `cat.categories`.
        check: An object is asked for its own predictions on rows at both sides of the thresholds, and over the
            categories. Give rows to compare on those as well, or `False` to compare on none.

    Raises:
        TypeError: If the object is not a sum of trees. The message names the way out.
        ConversionError: If the model would not predict as the object does.
    """
    if dtype is not None and np.dtype(dtype) not in (np.float32, np.float64):
        raise ValueError(f"dtype must be float32 or float64, and not {np.dtype(dtype)}")
    is_single = dtype is not None and np.dtype(dtype) == np.float32
    lists = categories if isinstance(categories, Mapping) else dict.fromkeys(categories)
    options: dict[str, Any] = {
        "missing": missing,
        "classes": None if classes is None else [str(label) for label in classes],
        "categories": [(str(name), None if own is None else list(map(word_of, own))) for name, own in lists.items()],
        "row_type": None if dtype is None else "f32" if is_single else "f64",
    }
    if isinstance(source, (str, os.PathLike)):
        return _labelled(_imported(_native.import_file, source, options)[0], classes)

    whole = estimator = getattr(source, "best_estimator_", source)
    transformers = []
    while hasattr(estimator, "steps"):
        transformers += [step for _, step in estimator.steps[:-1]]
        estimator = estimator.steps[-1][1]
    own = Source(whole, estimator, _library_of(estimator), missing, is_single)
    if transformers or getattr(estimator, "is_categorical_", None) is not None:
        native = _behind(transformers, own, options | {"row_type": "f64"})
    else:
        native = _trees_of(own, _names_of(whole), options)
    model = _labelled(native, getattr(estimator, "classes_", None) if classes is None else classes)
    if check is not False:
        check_conversion(native, own, None if check is True else check)
    return model


def _labelled(native: _native.Model, classes: Any) -> Model:
    has_labels = not native.is_regressor and classes is not None and len(classes) == len(native.classes)
    return Model(native, np.asarray(classes) if has_labels else None)


def _names_of(step: Any) -> list[str]:
    return [str(name) for name in getattr(step, "feature_names_in_", ())]


def _behind(transformers: list[Any], source: Source, options: dict[str, Any]) -> _native.Model:
    fitted = next((step for step in [*transformers, source.estimator] if hasattr(step, "n_features_in_")), None)
    if fitted is None:
        raise ValueError("the pipeline has not been fitted")
    front = source.front = Preprocessing(fitted.n_features_in_, source.is_single)
    for transformer in transformers:
        front.add(transformer)
    front.add_category_codes(source.estimator)
    # XGBoost takes what a sparse matrix leaves out as missing.
    drops_zeros = front.is_sparse and source.library == "xgboost"
    trees = _trees_of(source, [], options | ({"missing": 0.0} if drops_zeros else {}))
    front.end_in(trees)
    source.trees = trees
    try:
        return trees.behind(_names_of(fitted), [list(words) for words in front.words], front.columns, front.is_single)
    except ValueError as error:
        if drops_zeros:
            raise ValueError(f"{error}; fit the pipeline with dense output, as by sparse_threshold=0") from None
        raise


def _library_of(estimator: Any) -> str:
    """By the names of its classes, so that no library is imported for another's sake."""
    packages = {kind.__module__.partition(".")[0] for kind in type(estimator).__mro__}
    for name in ("xgboost", "lightgbm", "catboost", "sklearn"):
        if name in packages:
            return name
    name = type(estimator).__name__
    raise TypeError(f"{name} is not from scikit-learn, XGBoost, LightGBM or CatBoost, and is no path")


def _trees_of(source: Source, names: list[str], options: dict[str, Any]) -> _native.Model:
    estimator, name = source.estimator, type(source.estimator).__name__
    if source.library == "sklearn":
        if options["missing"] is not None:
            raise ValueError("scikit-learn takes only NaN for a missing value: leave out missing=")
        if options["classes"] or options["categories"]:
            raise ValueError("scikit-learn's models know their classes and categories: leave those out")
        return _native.from_trees(ensemble_of(estimator), names or [""] * estimator.n_features_in_, name)
    is_wrapper = hasattr(estimator, "fit")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        # Older wrappers warn of the settings that they do not save.
        warnings.simplefilter("ignore")
        if source.library == "xgboost":
            options = options | {"iterations": "best" if is_wrapper else "all"}
            if is_wrapper and options["missing"] is None and not is_missing(estimator.missing):
                options["missing"] = estimator.missing
            # Only the wrapper's own method records whether it is a classifier.
            estimator.save_model(path := Path(folder, "model.ubj"))
        elif source.library == "lightgbm":
            if is_wrapper and options["classes"] is None:
                options = options | {"classes": _lightgbm_classes(estimator)}
            (estimator.booster_ if is_wrapper else estimator).save_model(str(path := Path(folder, "model.txt")))
        else:
            # The file does not count the features that were dropped from the end of a row.
            options = options | {"features": [""] * (estimator.n_features_in_ or 0) or None}
            estimator.save_model(str(path := Path(folder, "model.json")), format="json")
        saved = path.read_bytes()
    native, source.lists = _imported(_native.import_bytes, saved, name, options)
    if (
        source.library != "catboost"
        and hasattr(estimator, "score")
        and not hasattr(estimator, "classes_")
        and not native.is_regressor
    ):
        warn_of([f"this {name} has a classifier's objective, so the model predicts labels: use predict_proba"])
    return native


def _imported(read: Callable[..., Any], *arguments: Any) -> tuple[_native.Model, dict[int, list[str]]]:
    """The importer's messages name the command's flags, which here are keywords."""

    def reworded(message: str) -> str:
        message = re.sub(r"--categories (\S+)=A,B,\.\.\.", r'categories={"\1": [A, B, ...]}', message)
        message = re.sub(r"--categories (\S+) says", r'categories=["\1"] says', message)
        message = message.replace("--row-type f32 rounds it, and f64", 'dtype="float32" rounds it, and "float64"')
        return re.sub(r"--(categories|classes)", r"\1=", message)

    try:
        native, doubts, lists = read(*arguments)
    except ValueError as error:
        raise ValueError(reworded(str(error))) from None
    warn_of(list(map(reworded, doubts)))
    return native, dict(lists)


def _lightgbm_classes(wrapper: Any) -> list[str] | None:
    """Only the wrapper has the labels, or knows that a custom objective's one total is a regressor's value."""
    if hasattr(wrapper, "classes_"):
        return [str(label) for label in wrapper.classes_]
    return ["0"] if callable(wrapper.objective) else None

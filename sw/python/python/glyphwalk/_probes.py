"""Rows that would tell a converted model from its source, as a user would give them and as the library takes them."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _native
from ._pipeline import Preprocessing
from ._rows import Array, codes_of, numbers_of

# Enough for both sides of the 255 thresholds that boosting gives a feature, and for some paths down each tree.
ROWS = 4096
MOST_VALUES = 1 << 21
# CatBoost keeps only the hashes of its categories, so these common ones are all that can be tried.
LIKELY_CATEGORIES = range(-1, 256)
# The types of XGBoost's lists of categories, from its number 9 on. It refuses a column of another type.
XGBOOST_TYPES = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]


@dataclass
class Source:
    """A fitted object, and what converting it has shown."""

    whole: Any
    estimator: Any
    """The last step, if `whole` is a pipeline."""
    library: str
    missing: float | None
    is_single: bool
    front: Preprocessing | None = None
    trees: _native.Model | None = None
    """The estimator alone, if it has a `front`."""
    lists: dict[int, list[str]] = field(default_factory=dict)
    """For each of the estimator's features whose categories it numbers, the value of each code."""


@dataclass
class Domain:
    """All that a feature of categories may hold."""

    values: list[Any]
    unknown: list[Any] = field(default_factory=list)
    takes_missing: bool = True
    categories: Any = None
    """The library's own list, if it wants a column of the category type."""
    as_codes: bool = False
    """Whether the library has lost its list, and takes each value's place."""


def domains_of(model: _native.Model, source: Source) -> dict[int, Domain]:
    trees, front, domains = source.trees or model, source.front, {}
    own_lists = _own_lists(source) if source.lists else {}
    for feature in range(trees.features):
        if feature in own_lists:
            domain = Domain(np.asarray(own_lists[feature], dtype=object).tolist(), categories=own_lists[feature])
        elif feature in source.lists:
            domain = Domain(list(source.lists[feature]), as_codes=True)
        elif words := trees.categories(feature):
            codes = codes_of(LIKELY_CATEGORIES, feature, trees)[0]
            known = [value for value, code in zip(LIKELY_CATEGORIES, codes, strict=True) if code < len(words) - 1]
            domain = Domain([*known, -2], takes_missing=False)
        else:
            continue
        domains[front.columns[feature].source if front else feature] = domain
    for feature, (known, unknown) in front.known.items() if front else ():
        domains[feature] = Domain(known, [unknown])
    return domains


def _own_lists(source: Source) -> dict[int, Any]:
    """Taken from the library, so that a fault in the reading of its file shows."""
    estimator = source.estimator
    if source.library == "lightgbm":
        lists = getattr(estimator, "booster_", estimator).pandas_categorical or []
        return dict(zip(source.lists, lists, strict=False))
    if source.library != "xgboost":
        return {}
    booster = estimator.get_booster() if hasattr(estimator, "get_booster") else estimator
    saved = json.loads(booster.save_raw("json"))["learner"]["gradient_booster"]
    columns = saved.get("gbtree", saved)["model"].get("cats", {}).get("enc", [])
    return {
        feature: np.array(own["values"], XGBOOST_TYPES[own["type"] - 9]) if "type" in own else source.lists[feature]
        for feature, own in enumerate(columns)
        if own["values"]
    }


def probe_columns(
    model: _native.Model, domains: dict[int, Domain], with_missing: bool, with_unknown: bool
) -> list[Array]:
    """Each feature's values, as a user would give them."""
    values, numbers = {}, {}
    for feature, domain in domains.items():
        own = domain.values + domain.unknown * with_unknown + [math.nan] * (with_missing and domain.takes_missing)
        values[feature] = np.array(own, dtype=object)
        numbers[feature] = numbers_of(values[feature], feature, model)
    count = max(64, min(ROWS, MOST_VALUES // model.features))
    choices: list[Any] = [numbers[feature].tolist() if feature in numbers else [] for feature in range(model.features)]
    columns = list(np.frombuffer(model.probe_rows(choices, with_missing, count)).reshape(count, -1).T)
    for feature, own_numbers in numbers.items():
        # Values that the model does not tell apart take turns.
        order = np.argsort(own_numbers)
        first, end = (np.searchsorted(own_numbers[order], columns[feature], side) for side in ("left", "right"))
        columns[feature] = values[feature][order[first + np.arange(count) // 2 % (end - first)]]
    return columns


def library_table(columns: list[Array], domains: dict[int, Domain], model: _native.Model, source: Source) -> Any:
    """The same values, as the library takes them."""
    given: list[Any] = []
    for feature, column in enumerate(columns):
        domain = domains.get(feature)
        if domain is None:
            column = column.astype(np.float32 if source.is_single else np.float64)
            given.append(column if source.missing is None else np.where(column == source.missing, np.nan, column))
        elif domain.as_codes or domain.categories is not None:
            places = {value: place for place, value in enumerate(domain.values)}
            codes = np.array([places.get(value, -1) for value in column])
            if domain.as_codes:
                given.append(np.where(codes < 0, np.nan, codes))
            else:
                import pandas as pd

                given.append(pd.Categorical.from_codes(codes, domain.categories))
        else:
            given.append(column)
    names = getattr(source.whole, "feature_names_in_", getattr(source.whole, "feature_names", None))
    if names is None and all(isinstance(column, np.ndarray) for column in given):
        return np.column_stack(given)
    import pandas as pd

    frame = pd.DataFrame(dict(enumerate(given)))
    return frame if names is None or len(names) != model.features else frame.set_axis(list(names), axis=1)

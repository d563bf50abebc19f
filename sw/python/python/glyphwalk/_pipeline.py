"""What scikit-learn's transformers do to each column, so that it can be folded into the trees' splits."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ._rows import is_missing

Operation = Literal["add", "subtract", "multiply", "divide", "at-least", "at-most", "fill-missing"]


@dataclass(frozen=True)
class Lookup:
    """What an encoder makes of each raw value, of a missing one, and of any other."""

    known: list[tuple[float, float]]
    missing: float
    other: float


@dataclass(frozen=True)
class Column:
    """One column between two transformers: a raw feature, perhaps encoded, and then scaled by `steps`."""

    source: int
    lookup: Lookup | None = None
    steps: tuple[tuple[Operation, float], ...] = ()
    missing_word: str | None = None
    """What an imputer has put for a missing word."""

    def then(self, operation: Operation, operand: float) -> Column:
        return replace(self, steps=(*self.steps, (operation, float(operand))))


class Preprocessing:
    """The columns that the last transformer gives, in terms of the raw features."""

    def __init__(self, features: int, is_single: bool) -> None:
        self.columns = [Column(source) for source in range(features)]
        self.words: list[dict[str, int]] = [{} for _ in range(features)]
        """For each raw feature, the code of each of its words."""
        self.is_single = is_single
        self.is_sparse = False

    def add(self, transformer: Any) -> None:
        self.columns = self._through(transformer, self.columns)

    def add_category_codes(self, histogram_boosting: Any) -> None:
        """Such a model encodes its categories itself, and puts them before its numbers."""
        encoders = getattr(histogram_boosting, "_preprocessor", None)
        if encoders is not None:
            pairs = list(zip(self.columns, histogram_boosting.is_categorical_, strict=True))
            codes = self._encoded(encoders.named_transformers_["encoder"], [own for own, chosen in pairs if chosen])
            self.columns = codes + [own for own, chosen in pairs if not chosen]

    def _through(self, step: Any, columns: list[Column]) -> list[Column]:
        from sklearn import compose, feature_selection, impute, pipeline, preprocessing

        is_identity = isinstance(step, preprocessing.FunctionTransformer) and step.func is None
        if step is None or step == "passthrough" or is_identity or hasattr(step, "fit_resample"):
            return columns
        if isinstance(step, pipeline.Pipeline):
            for _, inner in step.steps:
                columns = self._through(inner, columns)
            return columns
        if isinstance(step, compose.ColumnTransformer):
            return self._side_by_side(step, columns)
        if isinstance(step, feature_selection.SelectorMixin):
            return [columns[index] for index in step.get_support(indices=True)]
        if isinstance(step, impute.SimpleImputer):
            return _imputed(step, columns)
        if isinstance(step, (preprocessing.OneHotEncoder, preprocessing.OrdinalEncoder)):
            self.is_sparse |= getattr(step, "sparse_output", False)
            return self._encoded(step, columns)
        for operation, operands in self._scaling(step):
            each = np.broadcast_to(operands, len(columns))
            columns = [column.then(operation, operand) for column, operand in zip(columns, each, strict=True)]
        return columns

    def _side_by_side(self, step: Any, columns: list[Column]) -> list[Column]:
        joined = []
        for name, inner, _ in step.transformers_:
            chosen = [columns[index] for index in step._transformer_to_input_indices[name]]
            if chosen and inner != "drop":
                weight = (step.transformer_weights or {}).get(name)
                joined += [
                    own if weight is None else own.then("multiply", weight) for own in self._through(inner, chosen)
                ]
        self.is_sparse = step.sparse_output_
        return joined

    def _scaling(self, step: Any) -> list[tuple[Operation, Any]]:
        """The arithmetic of the scaler's own `transform`, in its order."""
        from sklearn import preprocessing

        def as_rows(operands: Any) -> Any:
            return np.asarray(operands, dtype=np.float32 if self.is_single else np.float64)

        steps: list[tuple[Operation, Any]] = []
        if isinstance(step, preprocessing.StandardScaler):
            steps += [("subtract", as_rows(step.mean_))] if step.with_mean else []
            steps += [("divide", as_rows(step.scale_))] if step.with_std else []
        elif isinstance(step, preprocessing.RobustScaler):
            steps += [("subtract", step.center_)] if step.with_centering else []
            steps += [("divide", step.scale_)] if step.with_scaling else []
        elif isinstance(step, preprocessing.MinMaxScaler):
            steps += [("multiply", step.scale_), ("add", step.min_)]
        elif isinstance(step, preprocessing.MaxAbsScaler):
            steps += [("divide", step.scale_)]
        else:
            raise TypeError(
                f"{type(step).__name__} cannot be folded into the trees' splits: "
                "convert the last step alone, and give it rows that are already transformed"
            )
        if getattr(step, "clip", False):
            least, most = as_rows(getattr(step, "feature_range", (-1, 1)))
            steps += [("at-least", least), ("at-most", most)]
        return steps

    def _encoded(self, encoder: Any, columns: list[Column]) -> list[Column]:
        """The encoder itself is asked for each category, so its options need no code here."""
        widths = getattr(encoder, "_n_features_outs", [1] * len(columns))
        encoded = []
        for place, (column, categories) in enumerate(zip(columns, encoder.categories_, strict=True)):
            if column.lookup or any(operation != "fill-missing" for operation, _ in column.steps):
                raise TypeError(f"a {type(encoder).__name__} must take its features unscaled")
            known = [value for value in categories if not is_missing(value)]
            are_words = any(isinstance(value, str) for value in known)
            if are_words:
                words = self.words[column.source]
                codes = [float(words.setdefault(str(value), len(words))) for value in known]
            else:
                codes = [float(value) for value in known]
            fill = column.steps[0][1] if column.steps else column.missing_word
            missing = next((value for value in categories if is_missing(value)), math.nan) if fill is None else fill
            other = "?" + max(map(str, known), key=len) if are_words else max(codes, default=0) * 2 + 0.25
            outputs = slice(sum(widths[:place]), sum(widths[: place + 1]))
            tables = [_encode(encoder, place, values, outputs) for values in (known, [missing], [other])]
            for own, (if_missing,), (if_other,) in zip(*tables, strict=True):
                encoded.append(Column(column.source, Lookup(list(zip(codes, own, strict=True)), if_missing, if_other)))
        return encoded


def _encode(encoder: Any, place: int, values: list[Any], outputs: slice) -> list[list[float]]:
    """For each of a feature's outputs, its number for each value. What the encoder refuses counts as missing."""
    rows = np.array([[categories[0] for categories in encoder.categories_]] * len(values), dtype=object)
    rows[:, place] = values
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            encoded = encoder.transform(rows)
        except ValueError:
            if len(values) > 1:
                raise
            return [[math.nan] * len(values)] * (outputs.stop - outputs.start)
    dense = np.asarray(encoded.toarray() if hasattr(encoded, "toarray") else encoded, dtype=np.float64)
    table: list[list[float]] = dense[:, outputs].T.tolist()
    return table


def _imputed(imputer: Any, columns: list[Column]) -> list[Column]:
    if imputer.add_indicator or not is_missing(imputer.missing_values):
        raise TypeError("a SimpleImputer can be folded into the trees only if it fills NaN, and adds no indicator")
    return [
        replace(column, missing_word=fill) if isinstance(fill, str) else column.then("fill-missing", fill)
        for column, fill in zip(columns, imputer.statistics_, strict=True)
        # It drops a column that was empty when it was fitted.
        if not is_missing(fill)
    ]

"""What scikit-learn's transformers do to each column, so that it can be folded into the trees' splits."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from . import _native
from ._rows import NUMBERS, codes_of, is_missing, word_of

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
        self.known: dict[int, tuple[list[Any], Any]] = {}
        """For each raw feature that is encoded: the values that its encoder knows, and one that it does not."""
        self.is_single = is_single
        self.is_sparse = False

    def add(self, transformer: Any) -> None:
        self.columns = self._through(transformer, self.columns)

    def add_category_codes(self, histogram_boosting: Any) -> None:
        """From version 1.4 on, such a model encodes its categories itself, and sets them apart from its numbers."""
        if getattr(histogram_boosting, "is_categorical_", None) is None:
            return
        pairs = list(zip(self.columns, histogram_boosting.is_categorical_, strict=True))
        encoders = getattr(histogram_boosting, "_preprocessor", None)
        if encoders is None:
            seen = histogram_boosting._bin_mapper.bin_thresholds_
            self.columns = [
                _among(own, seen[place].tolist()) if chosen else own for place, (own, chosen) in enumerate(pairs)
            ]
            return
        codes = self._encoded(encoders.named_transformers_["encoder"], [own for own, chosen in pairs if chosen])
        numbers = [own for own, chosen in pairs if not chosen]
        self.columns = codes + numbers if encoders.output_indices_["encoder"].start == 0 else numbers + codes

    def end_in(self, trees: _native.Model) -> None:
        """Where the trees take categories, they test codes of their own, and not the values that they are given."""
        for place, column in enumerate(self.columns):
            if not trees.categories(place):
                continue
            if any(operation != "fill-missing" for operation, _ in column.steps):
                raise TypeError(f"feature {column.source} is scaled, and then taken as a category: leave it unscaled")

            def code(value: Any, place: int = place) -> float:
                return codes_of([value], place, trees)[0][0]

            if own := column.lookup:
                codes = codes_of([number for _, number in own.known], place, trees)[0]
                known = [(raw, new) for (raw, _), new in zip(own.known, codes, strict=True)]
                # NaN stays, for any imputer that follows.
                missing, other = (math.nan if math.isnan(end) else code(end) for end in (own.missing, own.other))
                column = replace(column, lookup=Lookup(known, missing, other))
            fill = column.steps[0][1] if column.steps else column.missing_word
            self.columns[place] = replace(column, steps=() if fill is None else (("fill-missing", code(fill)),))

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
            rounded = as_rows if self.is_single and _rounds_its_operands(step) else np.asarray
            steps += [("subtract", rounded(step.mean_))] if step.with_mean else []
            steps += [("divide", rounded(step.scale_))] if step.with_std else []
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
            outputs = slice(sum(widths[:place]), sum(widths[: place + 1]))
            if column.lookup and not column.steps:
                encoded += [Column(column.source, own) for own in _chained(column.lookup, encoder, place, outputs)]
                continue
            if column.lookup or any(operation != "fill-missing" for operation, _ in column.steps):
                raise TypeError(f"a {type(encoder).__name__} must take its features unscaled")
            known = [value for value in categories if not is_missing(value)]
            has_text = not all(isinstance(value, NUMBERS) for value in known)
            # A row's doubles cannot tell larger whole numbers apart.
            are_words = has_text or any(abs(int(value)) >= 2**53 for value in known)
            if are_words:
                words = self.words[column.source]
                codes = [float(words.setdefault(word_of(value), len(words))) for value in known]
            else:
                codes = [float(value) for value in known]
            fill = column.steps[0][1] if column.steps else column.missing_word
            missing = next((value for value in categories if is_missing(value)), math.nan) if fill is None else fill
            if has_text:
                other: Any = "?" + max(map(str, known), key=len)
            else:
                other = min(set(range(len(known) + 1)) - set(known))
            self.known[column.source] = known, other
            tables = [_encode(encoder, place, values, outputs) for values in (known, [missing], [other])]
            for own, (if_missing,), (if_other,) in zip(*tables, strict=True):
                encoded.append(Column(column.source, Lookup(list(zip(codes, own, strict=True)), if_missing, if_other)))
        return encoded


def _chained(first: Lookup, encoder: Any, place: int, outputs: slice) -> list[Lookup]:
    """For each of a feature's outputs, what a second encoder makes of the first one's numbers."""
    raws, numbers = [raw for raw, _ in first.known], [number for _, number in first.known]
    each = np.array([_encode(encoder, place, [number], outputs) for number in [*numbers, first.missing, first.other]])
    return [Lookup(list(zip(raws, own[:-2], strict=True)), own[-2], own[-1]) for own in each[:, :, 0].T.tolist()]


def _among(column: Column, known: list[float]) -> Column:
    """A column in which any other value counts as missing."""
    if own := column.lookup:
        pairs = [(raw, number if number in known else math.nan) for raw, number in own.known]
        missing, other = (end if end in known else math.nan for end in (own.missing, own.other))
        return replace(column, lookup=Lookup(pairs, missing, other))
    missing = column.steps[0][1] if column.steps else math.nan
    return Column(column.source, Lookup([(value, value) for value in known], missing, math.nan))


def _rounds_its_operands(scaler: Any) -> bool:
    """Whether this version's StandardScaler rounds its mean and its scale to the type of float32 rows."""
    trial = type(scaler)().fit([[0.0], [0.2]])
    return bool(trial.transform(np.array([[0.1]], dtype=np.float32))[0, 0] == 0)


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

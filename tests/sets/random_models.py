"""Trains small models of random settings with XGBoost, LightGBM and CatBoost.

Each gets a folder: the library's own file as `model`; `rows.csv`, with rows on each threshold and on both sides
of it; the library's `predict` in `expected.txt`, and a classifier's `predict_proba` in `scores.txt`; and in
`options.txt`, one on each line, what `glyphwalk import` must be told.
"""

import argparse
import json
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import catboost
import lightgbm
import numpy as np
import pandas as pd
import xgboost
from numpy.typing import NDArray

Array = NDArray[Any]
ROWS = 300
# Their lengths take each of the paths through CatBoost's hash.
WORDS = ["a", "None", "blue, grey", "two words", "x" * 16, "y" * 17, "z" * 33, "w" * 65, "long " * 40 + "word"]
# Each is a category of its own, though a careless reader would take it for another.
LOOKALIKES = [" Private", "Private", "Private ", "1", "01", "1.0", "True", "NA", 'a "b"']
ACCENTS = ["\u00e9t\u00e9", "e\u0301te\u0301", "a\u0300", "hiver"]
HUGE = [2**60 + 1, 2**60 + 2, 5, -(2**53) - 1]


@dataclass
class Trained:
    library: Any
    save: Callable[[str], object]
    suffix: str
    # For each split on a number: its feature's place, and its threshold.
    thresholds: list[tuple[int, float]]
    precision: type = np.float32
    options: list[str] = field(default_factory=list)
    has_scores: bool = True
    # In the place of `library.predict`.
    predict: Callable[[pd.DataFrame], Array] | None = None


def squared_error(labels: Array, margins: Array) -> tuple[Array, Array]:
    """A custom objective for two classes or more."""
    wanted = (
        2 * labels - 1 if margins.size == labels.size else labels[:, None] == np.arange(margins.size // labels.size)
    )
    errors = margins - (wanted if wanted.ndim == margins.ndim else wanted.ravel("F"))
    return errors, np.ones_like(errors)


class Maker:
    """One random table, and a model of it."""

    def __init__(self, seed: list[int]) -> None:
        self.declared: list[str] = []
        self.random = random = np.random.default_rng(seed)
        numbers = random.normal(size=(ROWS, 4)) * [1, 1000, 0.001, 1]
        numbers[:, 3] = random.integers(-2, 3, ROWS)
        self.signal = numbers[:, 0] + numbers[:, 1] * numbers[:, 2] + (numbers[:, 3] == 0)
        self.table = pd.DataFrame(numbers, columns=["index", "mass (kg)", "class", "x 3"])
        if self.chance(0.5):
            gaps = random.random(ROWS) < 0.2
            self.table.loc[gaps, "index"] = np.nan
            self.signal = self.signal + gaps * self.pick(-2, 2)

    def pick(self, *choices: Any) -> Any:
        return choices[self.random.integers(len(choices))]

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def add_categories(self, values: Any, ordered: bool = False) -> None:
        codes = self.random.integers(0, len(values), ROWS)
        column = pd.Categorical.from_codes(codes, categories=values, ordered=ordered)
        self.table.insert(self.pick(0, 2, 4), f"kind{len(self.table.columns)}", column)
        self.signal = self.signal + self.random.normal(scale=2, size=len(values))[codes]

    def category_options(self) -> list[str]:
        return [f"--categories {name}" for name in self.table.select_dtypes("category")]

    def targets(self, kind: str) -> Array:
        def classes(count: int) -> Array:
            bounds = np.quantile(self.signal, np.linspace(0.1, 1, count + 1)[1:-1])
            return np.asarray(np.digitize(self.signal, bounds))

        second = self.random.permutation(self.signal) + self.signal
        made: dict[str, Array] = {
            "two": classes(2),
            "many": classes(self.pick(3, 5)),
            "real": 10 * self.signal + 3,
            "positive": np.exp(self.signal / 4),
            "share": 1 / (1 + np.exp(-self.signal)),
            "reals": np.c_[self.signal, second],
            "labels": (np.c_[self.signal, second] > 0.5).astype(int),
        }
        return made[kind]

    def xgboost(self, objective: str, kind: str) -> Trained:
        settings: dict[str, Any] = {"n_estimators": 5, "max_depth": self.pick(1, 3, 4), "n_jobs": 1}
        vectors = {"multi_strategy": "multi_output_tree"} if kind in ("many", "labels") else {}
        settings |= self.pick(
            {},
            vectors,
            {"booster": "dart", "rate_drop": 0.5},
            {"num_parallel_tree": 2, "subsample": 0.7},
            {"tree_method": "exact", "gamma": 4},
            {"early_stopping_rounds": 2, "n_estimators": 12, "learning_rate": 0.9},
            {"missing": self.pick(0.0, -2.0, 1.0)},
        )
        if "quantile" in objective or "absolute" in objective:
            settings.pop("tree_method", None)
            settings.pop("num_parallel_tree", None)
        if "quantile" in objective:
            settings["quantile_alpha"] = [0.2, 0.7]
        if self.chance(0.3):
            settings["base_score"] = 0.3
        if not {"tree_method", "multi_strategy"} & set(settings) and self.chance(0.7):
            unsigned = np.array([0, 200, 9], np.uint8)
            self.add_categories(self.pick(WORDS, LOOKALIKES, [7, -2, 1, 0], [2**24 + 1, 2**24, 1], HUGE, unsigned))
            settings |= {"enable_categorical": True, "max_cat_to_onehot": self.pick(1, 20)}
        targets = self.targets(kind)
        make = xgboost.XGBClassifier if kind in ("two", "many", "labels") else xgboost.XGBRegressor
        library = make(objective=objective, **settings)
        library.fit(self.table, targets, eval_set=[(self.table[:60], targets[1:61])], verbose=False)
        booster = json.loads(library.get_booster().save_raw("json"))["learner"]["gradient_booster"]
        thresholds = [
            (feature, threshold)
            for tree in booster.get("gbtree", booster)["model"]["trees"]
            for feature, threshold, left in zip(
                tree["split_indices"], tree["split_conditions"], tree["left_children"], strict=True
            )
            if left >= 0
        ]
        options = [f"--missing {settings['missing']}"] if "missing" in settings else []
        has_scores = objective not in ("binary:hinge", "binary:logitraw")
        return Trained(
            library, library.save_model, self.pick("json", "ubj"), thresholds, np.float32, options, has_scores
        )

    def lightgbm(self, objective: str, kind: str) -> Trained:
        settings: dict[str, Any] = {"n_estimators": 5, "num_leaves": self.pick(2, 7, 12), "learning_rate": 0.5}
        settings |= self.pick(
            {}, {"boosting_type": "dart"}, {"boosting_type": "rf", "subsample": 0.6, "subsample_freq": 1}
        )
        settings |= self.pick({}, {"zero_as_missing": True}, {"use_missing": False}, {"min_split_gain": 60})
        settings |= {"sigmoid": self.pick(1, 0.7), "reg_sqrt": objective == "regression" and self.chance(0.5)}
        if objective == "custom" and settings.get("boosting_type") == "rf":
            del settings["boosting_type"]
        if self.chance(0.6):
            self.add_categories(self.pick(WORDS, LOOKALIKES + ACCENTS, [7, -3, 2, 1], [0.5, 4.0], [False, True], HUGE))
        if self.chance(0.3):
            self.add_categories(self.pick(["low", "some", "much", "high", "all", "more"], [9, 2, 4, 8, 6, 1]), True)
        if self.chance(0.4):
            # Small whole numbers, which could be the codes of any list.
            self.table["x 3"] = np.abs(self.table["x 3"]) + self.pick(0, 1) * (self.table["x 3"] == 2)
            self.declared = self.pick([], ["x 3"])
        options = self.category_options()
        make = lightgbm.LGBMClassifier if kind in ("two", "many") else lightgbm.LGBMRegressor
        custom: dict[str, Any] = {"custom": squared_error}
        library = make(
            objective=custom.get(objective, objective), n_jobs=1, verbose=-1, min_data_per_group=5, **settings
        )
        library.fit(self.table, self.targets(kind), categorical_feature=self.declared or "auto")

        def splits(node: dict[str, Any]) -> Iterator[tuple[int, float]]:
            if "split_feature" in node:
                if node["decision_type"] == "<=":
                    yield node["split_feature"], node["threshold"]
                yield from splits(node["left_child"])
                yield from splits(node["right_child"])

        trees = library.booster_.dump_model()["tree_info"]
        thresholds = [split for tree in trees for split in splits(tree["tree_structure"])]
        trained = Trained(library, library.booster_.save_model, "txt", thresholds, np.float64, options)
        if objective == "custom":
            options.append("--classes " + ",".join(map(str, library.classes_)))
            trained.has_scores = False
            margins = library.booster_.predict
            trained.predict = lambda rows: np.c_[np.zeros((len(rows), int(kind == "two"))), margins(rows)].argmax(
                axis=1
            )
        return trained

    def catboost(self, loss: str, kind: str) -> Trained:
        settings: dict[str, Any] = {"iterations": 6, "depth": self.pick(1, 3, 5), "nan_mode": self.pick("Min", "Max")}
        settings["grow_policy"] = self.pick("SymmetricTree", "SymmetricTree", "Depthwise", "Lossguide")
        if self.chance(0.6):
            self.add_categories(self.pick(WORDS, LOOKALIKES, ACCENTS, [7, -3, 20, 5], [False, True], HUGE))
        targets = self.targets(kind)
        if kind in ("two", "many"):
            targets = np.array(self.pick(["e", "d", "c", "b", "a"], [10, 20, 5, 7, -1], [0, 1, 2, 3, 4]))[targets]
        make = catboost.CatBoostClassifier if kind in ("two", "many", "labels") else catboost.CatBoostRegressor
        library = make(loss_function=loss, one_hot_max_size=20, thread_count=1, allow_writing_files=False, **settings)
        pool = catboost.Pool(self.table, targets, cat_features=list(self.table.select_dtypes("category")))
        library.fit(pool, verbose=False)
        if kind == "two" and self.chance(0.5):
            library.set_probability_threshold(0.6)
        if kind == "real" and self.chance(0.5):
            library.set_scale_and_bias(0.7, -2.0)
        thresholds = [(feature, border) for feature, borders in library.get_borders().items() for border in borders]
        given = self.pick(pool, None)
        saved = library.copy()
        if given is None and self.chance(0.5):
            saved.drop_unused_features()
        return Trained(library, lambda path: saved.save_model(path, format="json", pool=given), "json", thresholds)

    def edge_rows(self, trained: Trained) -> pd.DataFrame:
        """The table, some rows with gaps, and copies of the rows nearest to each threshold moved onto and past it."""
        numeric = self.table.select_dtypes("number").columns.drop(self.declared)
        edits = [(row, name, value) for name in numeric for value in (np.nan, 0.0, -1e-36) for row in range(3)]
        for feature, threshold in set(trained.thresholds):
            name = self.table.columns[feature]
            if name in numeric and abs(threshold) < 1e30:
                on = trained.precision(threshold)
                beside = [np.nextafter(on, trained.precision(side)) for side in (-np.inf, np.inf)]
                # The last is a double that single precision rounds onto the threshold.
                values = [on, *beside, np.nextafter(float(on), -np.inf)]
                nearest = np.argsort(np.abs(self.table[name].to_numpy() - threshold))[:3]
                edits += [(int(row), name, float(value)) for row in nearest for value in values]
        rows = self.table.iloc[[*range(ROWS), *(row for row, _, _ in edits)]].reset_index(drop=True)
        for name in numeric:
            column = rows[name].to_numpy(copy=True)
            for place, (_, edited, value) in enumerate(edits):
                if edited == name:
                    column[ROWS + place] = value
            rows[name] = column
        return rows


OBJECTIVES = {
    "xgboost": "binary:logistic=two multi:softprob=many reg:squarederror=real multi:softmax=many binary:logitraw=two "
    "binary:logistic=labels reg:squarederror=reals count:poisson=positive binary:hinge=two reg:logistic=share "
    "reg:gamma=positive reg:tweedie=positive reg:absoluteerror=real reg:quantileerror=real survival:cox=positive",
    "lightgbm": "binary=two multiclass=many regression=real multiclassova=many poisson=positive cross_entropy=share "
    "cross_entropy_lambda=share regression_l1=real gamma=positive tweedie=positive quantile=real huber=real "
    "custom=two custom=many",
    "catboost": "Logloss=two MultiClass=many RMSE=real MultiLogloss=labels MultiClassOneVsAll=many MultiRMSE=reals "
    "Poisson=positive MAE=real Tweedie:variance_power=1.5=positive",
}


def write(folder: Path, maker: Maker, trained: Trained) -> None:
    folder.mkdir(parents=True)
    path = folder / f"model.{trained.suffix}"
    trained.save(str(path))
    path.rename(folder / "model")
    rows = maker.edge_rows(trained)
    rows[list(maker.random.permutation(rows.columns))].to_csv(folder / "rows.csv", index=False)
    answers = {"expected.txt": (trained.predict or trained.library.predict)(rows)}
    if trained.has_scores and hasattr(trained.library, "predict_proba"):
        answers["scores.txt"] = trained.library.predict_proba(rows)
    for name, values in answers.items():
        (folder / name).write_text("".join(" ".join(map(str, row)) + "\n" for row in values.reshape(len(rows), -1)))
    (folder / "options.txt").write_text("\n".join(trained.options))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--models", type=int, default=30, help="of each library (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    for place, (library, objectives) in enumerate(OBJECTIVES.items()):
        pairs = [pair.rsplit("=", 1) for pair in objectives.split()]
        for number in range(args.models):
            maker = Maker([args.seed, place, number])
            write(args.folder / f"{library}-{number}", maker, getattr(maker, library)(*pairs[number % len(pairs)]))


if __name__ == "__main__":
    main()

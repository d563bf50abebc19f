"""Exports scalers, regressors and joined inputs to ONNX, each in a folder as random_models.py lays them out.

The predictions are ONNX Runtime's, or for CatBoost its own.
Beside those folders, `parallel-*.onnx` are XGBoost models whose export is
wrong, and `serial-*.onnx` are like them and right. `unused.onnx` has an input that its trees do not read.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import catboost
import lightgbm
import numpy as np
import onnx
import onnxmltools
import onnxruntime
import pandas as pd
import skl2onnx
import xgboost
from numpy.typing import NDArray
from onnxmltools.convert.common.data_types import FloatTensorType
from skl2onnx.sklapi import CastTransformer
from sklearn import compose, ensemble, impute, pipeline, preprocessing, tree

Array = NDArray[Any]
Export = tuple[str, onnx.ModelProto, Array]
RANDOM = np.random.default_rng(1)
ROWS = (RANDOM.normal(size=(300, 3)) * [1, 300, 0.01] + [0, 1000, -5]).astype(np.float32)
SIGNAL = ROWS[:, 0] + (ROWS[:, 1] - 1000) * (ROWS[:, 2] + 5) / 3
LABELS = np.digitize(SIGNAL, [-0.5, 0.5])
INPUTS = [("x", FloatTensorType([None, 3]))]


def around_thresholds(scaler: Any, trees: Any, rows: Array) -> Array:
    """Rows that step, one float at a time, across the raw value of each threshold, in a row that reaches its node."""
    reached, made = trees.decision_path(scaler.transform(rows)).toarray(), [rows]
    for node, (feature, threshold) in enumerate(zip(trees.tree_.feature, trees.tree_.threshold, strict=True)):
        if feature >= 0:
            raw = scaler.inverse_transform(np.full((1, 3), threshold))[0, feature].astype(rows.dtype)
            # Trees compare floats, so for doubles the edge is halfway to the next float.
            low = (
                np.float32(threshold)
                if np.float32(threshold) <= threshold
                else np.nextafter(np.float32(threshold), -9e9)
            )
            edge = (float(low) + float(np.nextafter(low, np.float32(np.inf)))) / 2
            if rows.dtype == np.float64:
                raw = scaler.inverse_transform(np.full((1, 3), edge))[0, feature]
            copies = np.repeat(rows[reached[:, node] > 0][:1], 13, axis=0)
            copies[:, feature] = raw + np.arange(-6, 7) * np.spacing(raw)
            made.append(copies)
    return np.concatenate(made)


def classifier() -> Any:
    return tree.DecisionTreeClassifier(random_state=1)


def scalers() -> Iterator[Export]:
    for name, scaler, dtype in [
        ("standard", preprocessing.StandardScaler(), np.float32),
        ("standard-doubles", preprocessing.StandardScaler(), np.float64),
        ("clipped", preprocessing.MinMaxScaler(clip=True), np.float32),
        ("robust", preprocessing.RobustScaler(), np.float32),
        ("largest", preprocessing.MaxAbsScaler(), np.float32),
    ]:
        rows: Array = ROWS.astype(dtype)
        fitted = pipeline.make_pipeline(scaler, CastTransformer(), classifier()).fit(rows, LABELS)
        yield name, skl2onnx.to_onnx(fitted, rows[:1]), around_thresholds(scaler, fitted[-1], rows)
    reversing = preprocessing.StandardScaler().fit(ROWS)
    reversing.scale_ *= -1
    fitted = pipeline.make_pipeline(reversing, classifier().fit(reversing.transform(ROWS), LABELS))
    yield "reversed", skl2onnx.to_onnx(fitted, ROWS[:1]), around_thresholds(reversing, fitted[-1], ROWS)
    gaps = np.where(RANDOM.random(ROWS.shape) < 0.1, np.nan, ROWS).astype(np.float32)
    fitted = pipeline.make_pipeline(impute.SimpleImputer(), preprocessing.StandardScaler(), classifier())
    yield "imputed", skl2onnx.to_onnx(fitted.fit(gaps, LABELS), gaps[:1]), gaps


def joined_inputs() -> Iterator[Export]:
    """The trees read the columns in another order than the inputs have them."""
    for name, table, columns in [
        ("by-name", pd.DataFrame(ROWS, columns=list("abc")), "cab"),
        ("by-place", ROWS, [2, 0, 1]),
    ]:
        parts = [
            ("kept", "passthrough", list(columns[:1])),
            ("scaled", preprocessing.StandardScaler(), list(columns[1:])),
        ]
        fitted = pipeline.make_pipeline(compose.ColumnTransformer(parts), classifier()).fit(table, LABELS)
        yield name, skl2onnx.to_onnx(fitted, table[:1]), ROWS


def regressors() -> Iterator[Export]:
    forest = ensemble.RandomForestRegressor(4, max_depth=4, random_state=1).fit(ROWS, np.c_[SIGNAL, LABELS])
    yield "two-outputs", skl2onnx.to_onnx(forest, ROWS[:1]), ROWS
    boosted = ensemble.GradientBoostingRegressor(n_estimators=5, random_state=1)
    fitted = pipeline.make_pipeline(preprocessing.StandardScaler(), boosted).fit(ROWS, SIGNAL + 9)
    yield "boosted", skl2onnx.to_onnx(fitted, ROWS[:1]), ROWS
    exported = onnxmltools.convert_xgboost(xgboost.XGBRegressor(n_estimators=5).fit(ROWS, SIGNAL), initial_types=INPUTS)
    yield "xgboost", exported, ROWS
    settings: dict[str, Any]
    for settings in {"objective": "poisson"}, {"boosting_type": "rf", "subsample": 0.5, "subsample_freq": 1}:
        library = lightgbm.LGBMRegressor(n_estimators=5, verbose=-1, **settings).fit(ROWS, np.abs(SIGNAL))
        yield f"lightgbm-{len(settings)}", onnxmltools.convert_lightgbm(library, initial_types=INPUTS), ROWS


def write(folder: Path, model: onnx.ModelProto, rows: Array) -> None:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 3
    session = onnxruntime.InferenceSession(model.SerializeToString(), options)
    inputs = [one.name for one in session.get_inputs()]
    answers = session.run(None, dict(zip(inputs, np.split(rows, len(inputs), axis=1), strict=True)))[0]
    folder.mkdir()
    (folder / "model").write_bytes(model.SerializeToString())
    (folder / "options.txt").write_text("")
    np.savetxt(folder / "rows.csv", rows, "%s", ",")
    np.savetxt(folder / "expected.txt", answers.reshape(len(rows), -1), "%s")


def write_catboost(folder: Path) -> None:
    """Its graphs lack the link of most of these losses."""
    for loss, targets in {
        "Logloss": LABELS // 2,
        "MultiClass": LABELS,
        "MultiClassOneVsAll": LABELS,
        "MultiLogloss": np.c_[LABELS // 2, LABELS % 2],
        "Poisson": np.abs(SIGNAL),
        "MultiRMSE": np.c_[SIGNAL, LABELS + 5],
    }.items():
        make = catboost.CatBoostClassifier if targets.dtype.kind == "i" else catboost.CatBoostRegressor
        library = make(4, 0.5, 3, loss_function=loss, thread_count=1, allow_writing_files=False, verbose=False)
        library.set_params(boost_from_average=loss in ("Logloss", "MultiRMSE")).fit(ROWS, targets)
        own = folder / f"catboost-{loss}"
        own.mkdir()
        library.save_model(str(own / "model"), format="onnx")
        (own / "options.txt").write_text("")
        np.savetxt(own / "rows.csv", ROWS, "%s", ",")
        np.savetxt(own / "expected.txt", library.predict(ROWS), "%s")
        if hasattr(library, "predict_proba"):
            np.savetxt(own / "scores.txt", library.predict_proba(ROWS), "%s")


def main(folder: Path) -> None:
    write_catboost(folder)
    for name, model, rows in [*scalers(), *joined_inputs(), *regressors()]:
        write(folder / name, model, rows)
    table = pd.DataFrame(ROWS, columns=list("abc"))
    dropping = pipeline.make_pipeline(compose.ColumnTransformer([("kept", "passthrough", ["c", "b"])]), classifier())
    (folder / "unused.onnx").write_bytes(skl2onnx.to_onnx(dropping.fit(table, LABELS), table[:1]).SerializeToString())
    for classes in (3, 4, 10):
        labels = np.digitize(SIGNAL, np.quantile(SIGNAL, np.linspace(0, 1, classes + 1)[1:-1]))
        for name, library in [
            ("serial-deep", xgboost.XGBClassifier(n_estimators=3)),
            ("serial-shallow", xgboost.XGBClassifier(n_estimators=3, max_depth=2)),
            ("parallel-pairs", xgboost.XGBClassifier(n_estimators=3, num_parallel_tree=2, subsample=0.7)),
            ("parallel-triples", xgboost.XGBClassifier(n_estimators=2, num_parallel_tree=3, colsample_bynode=0.7)),
            ("parallel-forest", xgboost.XGBRFClassifier(n_estimators=5, max_depth=4)),
        ]:
            model = onnxmltools.convert_xgboost(library.fit(ROWS, labels), initial_types=INPUTS)
            (folder / f"{name}-{classes}.onnx").write_bytes(model.SerializeToString())


if __name__ == "__main__":
    main(Path(sys.argv[1]))

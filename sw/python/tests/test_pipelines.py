"""Transformers fold into the trees, and the pipeline's own predictions stay."""

import catboost
import glyphwalk
import numpy as np
import pandas as pd
import pytest
import sklearn
import xgboost
from sklearn import decomposition, ensemble, feature_selection, impute, preprocessing
from sklearn.compose import make_column_transformer
from sklearn.pipeline import make_pipeline

pytestmark = pytest.mark.filterwarnings("error::glyphwalk.GlyphwalkWarning")
SCALERS = [
    preprocessing.StandardScaler(),
    preprocessing.MinMaxScaler((-1, 3), clip=True),
    preprocessing.MaxAbsScaler(),
    preprocessing.RobustScaler(),
    make_pipeline(impute.SimpleImputer(), preprocessing.StandardScaler(), feature_selection.SelectKBest(k=2)),
]


def forest():
    """Random forests take missing values from version 1.4 on."""
    if sklearn.__version__.startswith("1.2."):
        return ensemble.HistGradientBoostingClassifier(max_iter=5)
    return ensemble.RandomForestClassifier(5, random_state=1)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("scaler", SCALERS, ids=lambda scaler: type(scaler).__name__)
def test_scalers_fold_exactly(scaler, dtype, rng):
    X = (rng.normal(size=(300, 3)).round(1) * [0.3, 70, 1] + [100.1, 0, -7]).astype(dtype)
    y = (X[:, 0] - 100.1) * X[:, 1] + rng.normal(size=300) > 0
    X[rng.random(X.shape) < 0.05] = np.nan
    # XGBoost splits at the training values themselves, so these rows lie on its thresholds and beside them.
    rows = np.concatenate([X, np.nextafter(X, np.inf), np.nextafter(X, -np.inf), X * 3])
    for last in (xgboost.XGBClassifier(n_estimators=8, n_jobs=1), forest()):
        fitted = make_pipeline(scaler, last).fit(X, y)
        model = glyphwalk.convert(fitted, dtype=dtype)
        np.testing.assert_allclose(model.predict_proba(rows), fitted.predict_proba(rows), atol=1e-6)


ENCODERS = [
    preprocessing.OneHotEncoder(handle_unknown="ignore"),
    preprocessing.OneHotEncoder(handle_unknown="infrequent_if_exist", max_categories=3, sparse_output=False),
    preprocessing.OrdinalEncoder(handle_unknown="use_encoded_value", unknown_value=9),
    make_pipeline(impute.SimpleImputer(strategy="most_frequent"), preprocessing.OneHotEncoder(handle_unknown="ignore")),
]


@pytest.mark.parametrize("encoder", ENCODERS, ids=range(len(ENCODERS)))
def test_encoders_fold_with_unknown_and_missing_categories(encoder, table, tmp_path):
    frame, labels = table
    frame.loc[:20, "colour"] = np.nan
    rows = pd.concat([frame, frame.assign(colour="mauve"), frame.assign(shop=4)])
    for last in (xgboost.XGBClassifier(n_estimators=5, n_jobs=1), forest()):
        scaled = (preprocessing.StandardScaler(), ["size mm"])
        columns = make_column_transformer((encoder, ["shop", "colour"]), scaled, remainder="passthrough")
        fitted = make_pipeline(columns, last).fit(frame, labels == "high")
        glyphwalk.convert(fitted).save(tmp_path / "model.gwm")
        model = glyphwalk.load(tmp_path / "model.gwm")
        assert model.feature_names == list(frame.columns)
        np.testing.assert_allclose(model.predict_proba(rows), fitted.predict_proba(rows), atol=1e-6)


def test_xgboost_takes_a_sparse_encoding_s_zeros_as_missing(table):
    frame, labels = table
    rows = frame[["colour", "shop"]]
    fitted = make_pipeline(preprocessing.OneHotEncoder(), xgboost.XGBClassifier(n_estimators=5, n_jobs=1))
    fitted.fit(rows, labels == "high")
    np.testing.assert_allclose(glyphwalk.convert(fitted).predict_proba(rows), fitted.predict_proba(rows), atol=1e-6)


@pytest.mark.parametrize(
    "front",
    [
        preprocessing.OrdinalEncoder(dtype=int, handle_unknown="use_encoded_value", unknown_value=-1),
        impute.SimpleImputer(strategy="most_frequent"),
    ],
    ids=["encoder", "imputer"],
)
def test_catboost_takes_its_categories_from_an_earlier_step(front, table):
    rows = table[0][["colour", "shop"]].astype(str).astype(object)
    last = catboost.CatBoostClassifier(
        8, cat_features=[0, 1], one_hot_max_size=9, verbose=False, allow_writing_files=False, thread_count=1
    )
    fitted = make_pipeline(front, last).fit(rows, table[1])
    if isinstance(front, impute.SimpleImputer):
        rows = pd.concat([rows, rows.assign(colour=np.nan).astype(object)])
    np.testing.assert_allclose(glyphwalk.convert(fitted).predict_proba(rows), fitted.predict_proba(rows), atol=1e-6)


def test_histogram_boosting_takes_an_encoder_s_codes_as_categories(table):
    encoder = preprocessing.OrdinalEncoder(handle_unknown="use_encoded_value", unknown_value=np.nan)
    columns = make_column_transformer((encoder, ["colour"]), remainder="passthrough")
    fitted = make_pipeline(columns, ensemble.HistGradientBoostingClassifier(max_iter=5, categorical_features=[0]))
    rows = pd.concat([table[0], table[0].assign(colour="mauve")])
    expected = fitted.fit(*table).predict_proba(rows)
    np.testing.assert_allclose(glyphwalk.convert(fitted).predict_proba(rows), expected, atol=1e-6)


def test_an_encoder_s_large_numbers_stay_apart():
    X, y = np.array([[2**60 + 1], [2**60 + 2], [5]] * 9), [1, 2, 3] * 9
    fitted = make_pipeline(preprocessing.OrdinalEncoder(), ensemble.RandomForestClassifier(3, random_state=1)).fit(X, y)
    assert list(glyphwalk.convert(fitted).predict(X)) == y


def test_a_step_that_mixes_features_is_refused(rng):
    fitted = make_pipeline(decomposition.PCA(2), ensemble.RandomForestRegressor(2))
    fitted.fit(rng.normal(size=(20, 3)), rng.normal(size=20))
    with pytest.raises(TypeError, match="PCA cannot be folded"):
        glyphwalk.convert(fitted)

"""Each library is its own reference, on seeded random models and on rows at both sides of every threshold."""

import catboost
import glyphwalk
import lightgbm
import numpy as np
import pytest
import sklearn
import xgboost
from sklearn import clone, ensemble, linear_model, model_selection, tree

# A conversion that could not be checked is a failure.
pytestmark = pytest.mark.filterwarnings("error::glyphwalk.GlyphwalkWarning")
IS_OLD = sklearn.__version__.startswith("1.2.")
CATBOOST = {"iterations": 6, "depth": 3, "verbose": False, "allow_writing_files": False, "thread_count": 1}
FEW = {"n_estimators": 6}
BOOSTED = FEW | {"n_jobs": 1}
# Each with whether it takes NaN.
CLASSIFIERS = [
    (tree.DecisionTreeClassifier(max_depth=6), True),
    (ensemble.RandomForestClassifier(**FEW), True),
    (ensemble.ExtraTreesClassifier(**FEW, max_depth=5), True),
    (ensemble.BaggingClassifier(**FEW, max_features=0.6, max_samples=15), True),
    (ensemble.GradientBoostingClassifier(**FEW), False),
    (ensemble.GradientBoostingClassifier(**FEW, init="zero"), False),
    (ensemble.HistGradientBoostingClassifier(max_iter=6), True),
    (ensemble.AdaBoostClassifier(tree.DecisionTreeClassifier(max_depth=2), **FEW), False),
    (ensemble.AdaBoostClassifier(**FEW, **({"algorithm": "SAMME"} if IS_OLD else {})), False),
    (xgboost.XGBClassifier(**BOOSTED), True),
    (lightgbm.LGBMClassifier(**BOOSTED, verbose=-1), True),
    (catboost.CatBoostClassifier(**CATBOOST), True),
]
REGRESSORS = [
    (tree.DecisionTreeRegressor(max_depth=6), True),
    (ensemble.RandomForestRegressor(**FEW), True),
    (ensemble.ExtraTreesRegressor(**FEW, max_depth=5), True),
    (ensemble.GradientBoostingRegressor(**FEW, loss="huber"), False),
    (ensemble.HistGradientBoostingRegressor(max_iter=6, loss="poisson"), True),
    (xgboost.XGBRegressor(**BOOSTED), True),
    (lightgbm.LGBMRegressor(**BOOSTED, verbose=-1), True),
    (catboost.CatBoostRegressor(**CATBOOST), True),
]


def name(value):
    return type(value).__name__


def fit(estimator, rng, target, takes_nan):
    X = rng.normal(size=(200, 5)).round(1) * [1, 10, 1e-3, 1, 1]
    y = target(X[:, 0] + X[:, 1] * X[:, 3] / 10 + X[:, 2] * 1e3)
    if takes_nan and not (
        IS_OLD and type(estimator).__module__.startswith("sklearn") and "Hist" not in name(estimator)
    ):
        X[rng.random(X.shape) < 0.08] = np.nan
    fresh = type(estimator)(**CATBOOST) if name(estimator).startswith("CatBoost") else clone(estimator)
    return fresh.set_params(random_state=int(rng.integers(1000))).fit(X, y), around_thresholds(X, rng)


def around_thresholds(X, rng):
    """The libraries split at training values or halfway between two. These rows have those, and the floats beside."""
    rows = [X]
    for feature in range(X.shape[1]):
        values = np.unique(X[~np.isnan(X[:, feature]), feature])
        points = np.concatenate([values, (values[1:] + values[:-1]) / 2])
        for exact in (points, points.astype(np.float32)):
            for near in (exact, np.nextafter(exact, np.inf), np.nextafter(exact, -np.inf)):
                rows.append(X[rng.integers(len(X), size=len(near))])
                rows[-1][:, feature] = near
    return np.concatenate(rows)


@pytest.mark.parametrize("classes", [2, 4])
@pytest.mark.parametrize(("estimator", "takes_nan"), CLASSIFIERS, ids=name)
def test_a_classifier_gives_its_library_s_labels_and_probabilities(estimator, takes_nan, classes, rng):
    fitted, rows = fit(estimator, rng, lambda z: np.digitize(z, np.linspace(-2, 2, classes + 1)[1:-1]), takes_nan)
    model = glyphwalk.convert(fitted)
    for given in (rows, rows.astype(np.float32)):
        np.testing.assert_array_equal(model.predict(given), fitted.predict(given).ravel())
        np.testing.assert_allclose(model.predict_proba(given), fitted.predict_proba(given), atol=1e-6)


@pytest.mark.parametrize(("estimator", "takes_nan"), REGRESSORS, ids=name)
def test_a_regressor_gives_its_library_s_values(estimator, takes_nan, rng):
    fitted, rows = fit(estimator, rng, np.abs, takes_nan)
    np.testing.assert_allclose(glyphwalk.convert(fitted).predict(rows), fitted.predict(rows), rtol=1e-6, atol=1e-9)


def test_several_outputs_and_the_exponential_loss(rng):
    fitted, rows = fit(ensemble.RandomForestRegressor(**FEW), rng, lambda z: np.c_[z, z * z], True)
    np.testing.assert_allclose(glyphwalk.convert(fitted).predict(rows), fitted.predict(rows))
    fitted, rows = fit(ensemble.GradientBoostingClassifier(**FEW, loss="exponential"), rng, lambda z: z > 0, False)
    np.testing.assert_allclose(glyphwalk.convert(fitted).predict_proba(rows), fitted.predict_proba(rows))


@pytest.mark.parametrize("options", [{}, {"contamination": 0.1, "max_features": 3}])
def test_an_isolation_forest_finds_the_same_outliers(options, rng):
    fitted, rows = fit(ensemble.IsolationForest(n_estimators=15, **options), rng, np.sign, True)
    model = glyphwalk.convert(fitted)
    assert set(fitted.predict(rows)) == {-1, 1}
    np.testing.assert_array_equal(model.predict(rows), fitted.predict(rows))
    np.testing.assert_allclose(model.predict_proba(rows)[:, 0], -fitted.score_samples(rows))


def test_words_names_and_labels_come_along(table):
    frame, labels = table
    frame = frame.astype({"colour": "category", "shop": "category"})
    numbers = np.unique(labels, return_inverse=True)[1]
    histograms = ensemble.HistGradientBoostingClassifier(max_iter=8, categorical_features=[1, 3])
    if IS_OLD:
        # Then only numbers could be categories.
        frame["colour"], frame["shop"] = (frame[own].cat.codes.astype("category") for own in ("colour", "shop"))
    codes_are_meant = ["colour", "shop"] if IS_OLD else []
    for fitted in [
        histograms.fit(frame, labels),
        lightgbm.LGBMClassifier(**BOOSTED, verbose=-1, min_data_per_group=5).fit(frame, labels),
        xgboost.XGBClassifier(**BOOSTED, enable_categorical=True, tree_method="hist").fit(frame, numbers),
        catboost.CatBoostClassifier(**CATBOOST, one_hot_max_size=9).fit(frame, labels, ["colour", "shop"]),
    ]:
        shuffled = frame[frame.columns[::-1]].assign(unused=1)
        model = glyphwalk.convert(fitted, categories=codes_are_meant if name(fitted) == "XGBClassifier" else [])
        assert list(model.predict(shuffled)) == list(fitted.predict(frame).ravel()), name(fitted)


def test_xgboost_s_wrapper_says_what_its_file_does_not(rng, tmp_path):
    X = rng.choice([-999.0, 0, 1, 2, 3], size=(300, 3))
    y = (X[:, 0] == -999) | (X[:, 0] == 3) ^ (rng.random(300) < 0.3)
    fitted = xgboost.XGBClassifier(n_estimators=50, n_jobs=1, missing=-999, early_stopping_rounds=2)
    fitted.fit(X[:200], y[:200], eval_set=[(X[200:], y[200:])], verbose=False)
    fitted.save_model(tmp_path / "model.json")
    for model in (glyphwalk.convert(fitted), glyphwalk.convert(tmp_path / "model.json", missing=-999)):
        np.testing.assert_allclose(model.predict_proba(X), fitted.predict_proba(X), atol=1e-6)
    booster = fitted.get_booster()
    whole = booster.predict(xgboost.DMatrix(X, missing=-999))
    np.testing.assert_allclose(glyphwalk.convert(booster, missing=-999).predict_proba(X)[:, 1], whole, atol=1e-6)


def test_a_search_gives_its_best_model(rng):
    X, y = rng.normal(size=(60, 3)), rng.integers(2, size=60)
    search = model_selection.GridSearchCV(tree.DecisionTreeClassifier(), {"max_depth": [1, 3]}, cv=2).fit(X, y)
    np.testing.assert_array_equal(glyphwalk.convert(search).predict(X), search.predict(X))


def test_what_is_no_sum_of_trees_is_refused_by_name(rng):
    X, y = rng.normal(size=(40, 3)), rng.integers(2, size=40)
    for estimator, cause in [
        (linear_model.LogisticRegression().fit(X, y), "LogisticRegression is not"),
        (ensemble.AdaBoostRegressor(**FEW).fit(X, y), "median"),
        (ensemble.BaggingClassifier(linear_model.LogisticRegression(), **FEW).fit(X, y), "not of trees"),
        (ensemble.GradientBoostingRegressor(**FEW, init=linear_model.Ridge()).fit(X, y), "init="),
        (tree.DecisionTreeClassifier().fit(X, np.c_[y, y]), "several outputs"),
        (42, "int is not from"),
    ]:
        with pytest.raises(TypeError, match=cause):
            glyphwalk.convert(estimator)
    with pytest.raises(ValueError, match="not fitted"):
        glyphwalk.convert(ensemble.RandomForestClassifier())

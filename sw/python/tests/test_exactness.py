"""Categories, objectives and column types that could be read in two ways, and the check that `convert` makes."""

import catboost
import glyphwalk
import lightgbm
import numpy as np
import pandas as pd
import pytest
import xgboost
from glyphwalk import _trees
from sklearn import ensemble, pipeline, preprocessing, tree

pytestmark = pytest.mark.filterwarnings("error::glyphwalk.GlyphwalkWarning")
KEEPS_CATEGORIES = not xgboost.__version__.startswith("1.")
CATEGORIES = {
    "lookalikes": [" Private", "Private", "1", "01", "1.0", "True", "nan"],
    "accents": ["\u00e9", "e\u0301", "e"],
    "numbers": [7, -999, 0, 2],
    "huge": [2**60 + 1, 2**60 + 2, 5],
    "truths": [False, True],
}


def cat(**settings):
    return catboost.CatBoostRegressor(8, verbose=False, allow_writing_files=False, thread_count=1, **settings)


def light(kind=lightgbm.LGBMRegressor, **settings):
    return kind(n_estimators=5, n_jobs=1, verbose=-1, min_data_per_group=5, **settings)


def xg(kind=xgboost.XGBRegressor, **settings):
    return kind(n_estimators=5, n_jobs=1, tree_method="hist", **settings)


def frame_of(values, rng):
    codes = rng.integers(len(values), size=300)
    frame = pd.DataFrame({"x": rng.normal(size=300), "k": pd.Categorical.from_codes(codes, values)})
    return frame, frame["x"] + 3 * rng.permutation(len(values))[codes]


def assert_equal(model, fitted, rows):
    np.testing.assert_allclose(model.predict(rows), fitted.predict(rows), rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("kind", CATEGORIES)
def test_a_category_is_its_library_s_own_value(kind, rng):
    frame, y = frame_of(CATEGORIES[kind], rng)
    models = [cat(one_hot_max_size=9).fit(frame, y, ["k"]), light().fit(frame, y)]
    if KEEPS_CATEGORIES and kind not in ("accents", "truths"):
        models += [xg(enable_categorical=True, missing=own).fit(frame, y) for own in (np.nan, -999, 1)]
    for fitted in models:
        model = glyphwalk.convert(fitted, check=frame)
        assert_equal(model, fitted, frame)
        np.testing.assert_array_equal(model.predict(frame.astype(object).to_numpy()), model.predict(frame))


def test_an_array_of_numbers_is_looked_up_as_a_data_frame_is(rng):
    X = rng.choice([3, 10, 27, 0], size=(200, 2))
    fitted = cat(one_hot_max_size=9).fit(X, X[:, 0] % 4 + X[:, 1], [0])
    assert_equal(glyphwalk.convert(fitted), fitted, X)
    frame, y = frame_of([2.0, 0.5, 1.0], rng)
    fitted = light().fit(frame, y)
    np.testing.assert_allclose(glyphwalk.convert(fitted).predict(frame.to_numpy(float)), fitted.predict(frame))


def test_an_unknown_category_draws_a_warning(rng):
    frame, y = frame_of(["red", "green"], rng)
    fitted = light().fit(frame, y)
    with pytest.warns(glyphwalk.GlyphwalkWarning, match="knows no category") as caught:
        assert_equal(glyphwalk.convert(fitted), fitted, frame.assign(k=pd.Categorical([" red"] * len(frame))))
    assert [own.filename for own in caught if own.category is glyphwalk.GlyphwalkWarning] == [__file__]


def test_lost_or_doubtful_categories_are_asked_for(rng):
    frame, y = frame_of([10, 20, 30], rng)
    booster = xg(enable_categorical=True).fit(frame, y).get_booster()
    with pytest.warns(glyphwalk.GlyphwalkWarning, match="codes of k"):
        glyphwalk.convert(booster[:3])
    expected = booster.predict(xgboost.DMatrix(frame, enable_categorical=True), iteration_range=(0, 3))
    model = glyphwalk.convert(booster[:3], categories={"k": frame["k"].cat.categories})
    np.testing.assert_allclose(model.predict(frame), expected, rtol=1e-6)

    frame["n"] = rng.integers(3, size=len(frame))
    fitted = light().fit(frame, y + frame["n"], categorical_feature=["n"])
    with pytest.raises(ValueError, match="as k or n"):
        glyphwalk.convert(fitted)
    assert_equal(glyphwalk.convert(fitted, categories=["k"]), fitted, frame)


def test_lightgbm_rounds_an_array_of_integers(rng):
    X = 1_700_000_000 + rng.integers(3000, size=(400, 1))
    fitted = light(min_child_samples=2).fit(X, X[:, 0] % 1000)
    rows = 1_700_000_000 + np.arange(3000)[:, None]
    with pytest.warns(glyphwalk.GlyphwalkWarning, match="single precision"):
        model = glyphwalk.convert(fitted)
    assert (fitted.predict(rows) != fitted.predict(rows.astype(float))).any()
    for given in (rows, rows.astype(float)):
        assert_equal(model, fitted, given)
    np.testing.assert_allclose(glyphwalk.convert(fitted, dtype="float32").predict(rows * 1.0), fitted.predict(rows))


@pytest.mark.parametrize("dropped", ["a", "c"])
def test_a_feature_that_catboost_has_dropped_keeps_its_place(dropped, rng):
    frame = pd.DataFrame(rng.normal(size=(200, 3)), columns=list("abc")).assign(**{dropped: 0.0})
    fitted = cat().fit(frame, frame.sum(axis=1))
    expected = fitted.predict(frame)
    fitted.drop_unused_features()
    model = glyphwalk.convert(fitted)
    for rows in (frame, frame.to_numpy(), frame[list("cba")]):
        np.testing.assert_allclose(model.predict(rows), expected)


def test_a_wrapper_says_whether_it_is_a_classifier(rng):
    X = rng.normal(size=(200, 2))
    y = (X.sum(axis=1) + rng.normal(size=200) > 0).astype(int)
    for kind in (xgboost.XGBClassifier, xgboost.XGBRegressor):
        for objective in ("binary:logistic", "reg:logistic", "binary:logitraw", "binary:hinge"):
            if kind is xgboost.XGBClassifier or objective != "binary:hinge":
                fitted = xg(kind, objective=objective).fit(X, y)
                assert_equal(glyphwalk.convert(fitted), fitted, X)


def test_margins_become_labels_where_those_are_known(rng):
    X = rng.normal(size=(200, 2))
    y = np.where(X.sum(axis=1) > 0, "yes", "no")
    fitted = light(lightgbm.LGBMClassifier, objective=lambda y, z: (z - 2 * y + 1, np.ones_like(z))).fit(X, y)
    margins = fitted.booster_.predict(X)
    for model in (glyphwalk.convert(fitted), glyphwalk.convert(fitted.booster_, classes=["no", "yes"])):
        np.testing.assert_array_equal(model.predict(X), np.where(margins > 0, "yes", "no"))
    with pytest.warns(glyphwalk.GlyphwalkWarning, match="margins"):
        np.testing.assert_allclose(glyphwalk.convert(fitted.booster_).predict(X), margins)


def test_the_check_finds_one_threshold_that_is_a_last_bit_out(rng, monkeypatch):
    X = rng.normal(size=(300, 4))
    fitted = ensemble.GradientBoostingRegressor(n_estimators=10, random_state=1).fit(X, X[:, 0] * X[:, 1] + X[:, 2])
    sound = _trees._tree
    for spoiled in fitted.estimators_[:, 0]:

        def read(member, *others, spoiled=spoiled):
            own = sound(member, *others)
            if member is spoiled:
                node = np.flatnonzero(own.left >= 0)[-1]
                own.threshold[node] += abs(np.spacing(np.float32(own.threshold[node])))
            return own

        monkeypatch.setattr(_trees, "_tree", read)
        with pytest.raises(glyphwalk.ConversionError, match="for the row"):
            glyphwalk.convert(fitted)
    glyphwalk.convert(fitted, check=False)


def test_the_check_finds_a_step_that_is_not_what_it_seems(rng):
    class Shifted(preprocessing.OrdinalEncoder):
        def transform(self, X):
            return super().transform(X) + isinstance(X, pd.DataFrame)

    class Stubborn(tree.DecisionTreeRegressor):
        def predict(self, X):
            raise RuntimeError("not today")

    frame, y = frame_of(["a", "b", "c"], rng)
    with pytest.raises(glyphwalk.ConversionError, match="Pipeline"):
        glyphwalk.convert(pipeline.make_pipeline(Shifted(), tree.DecisionTreeRegressor()).fit(frame[["k"]], y))
    with pytest.warns(glyphwalk.GlyphwalkWarning, match="could not be compared.*not today"):
        glyphwalk.convert(Stubborn().fit(frame[["x"]], y))

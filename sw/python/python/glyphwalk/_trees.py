"""scikit-learn's fitted trees, as plain arrays and the rule that adds their leaves."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ._rows import Array


@dataclass
class Tree:
    """Nodes and leaves are numbered together from the root, and a leaf has a `left` below 0.

    A row goes right if its value is above the threshold, or for a node in `right_categories`, if it is one of those.
    """

    left: Array
    right: Array
    feature: Array
    threshold: Array
    missing_goes_left: Array
    scores: Array
    """A row for each node, and a column for each total from `first_total` on."""
    first_total: int = 0
    right_categories: dict[int, list[float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("left", "right", "feature", "missing_goes_left"):
            setattr(self, name, np.array(getattr(self, name), dtype=np.int64))
        self.threshold = np.array(self.threshold, dtype=np.float64)
        self.scores = np.array(self.scores, dtype=np.float64, order="C").reshape(len(self.left), -1)


@dataclass
class Ensemble:
    """A total is the sum of the leaves' scores over `divisor`. `link` says what `unit` times a total means."""

    trees: list[Tree]
    classes: list[str]
    link: Literal["shares", "log-odds", "identity", "exp", "isolation"]
    limit: float | None = None
    """Of two classes, the second is chosen if its total is above this."""
    divisor: int = 1
    unit: float = 1.0
    compares_doubles: bool = False


def ensemble_of(estimator: Any) -> Ensemble:
    """Raises TypeError for an estimator that is no sum of trees."""
    from sklearn import ensemble, tree
    from sklearn.utils.validation import check_is_fitted

    readers: list[tuple[Any, Callable[[Any], Ensemble]]] = [
        (tree.BaseDecisionTree, lambda single: _mean(single, [(single, None)])),
        ((ensemble.RandomForestClassifier, ensemble.RandomForestRegressor), _forest),
        ((ensemble.ExtraTreesClassifier, ensemble.ExtraTreesRegressor), _forest),
        ((ensemble.BaggingClassifier, ensemble.BaggingRegressor), _bagging),
        ((ensemble.GradientBoostingClassifier, ensemble.GradientBoostingRegressor), _gradient_boosting),
        ((ensemble.HistGradientBoostingClassifier, ensemble.HistGradientBoostingRegressor), _histogram_boosting),
        (ensemble.AdaBoostClassifier, _adaboost),
        (ensemble.IsolationForest, _isolation),
    ]
    for kinds, read in readers:
        if isinstance(estimator, kinds):
            check_is_fitted(estimator)
            return read(estimator)
    if isinstance(estimator, ensemble.AdaBoostRegressor):
        raise TypeError("AdaBoostRegressor takes a median of its trees, and not a sum: use GradientBoostingRegressor")
    raise TypeError(f"{type(estimator).__name__} is not an ensemble of trees that glyphwalk knows")


def _tree(estimator: Any, scores: Array, features: Array | None = None, first_total: int = 0) -> Tree:
    nodes = estimator.tree_
    feature = nodes.feature if features is None else features[np.maximum(nodes.feature, 0)]
    left, right = nodes.children_left, nodes.children_right
    # Before version 1.3 the trees refuse missing values.
    missing_goes_left = getattr(nodes, "missing_go_to_left", np.zeros_like(left))
    return Tree(left, right, feature, nodes.threshold, missing_goes_left, scores, first_total)


def _shares(member: Any) -> Array:
    """Each node's share of each class. Before version 1.4 a tree keeps counts."""
    values: Array = member.tree_.value[:, 0]
    totals = values.sum(axis=1, keepdims=True)
    return values if np.allclose(totals, 1, rtol=1e-12, atol=0) else values / np.where(totals == 0, 1, totals)


def _members(estimator: Any) -> list[Any]:
    for member in estimator.estimators_:
        if not hasattr(member, "tree_"):
            raise TypeError(f"this {type(estimator).__name__} is made of {type(member).__name__}, and not of trees")
    return list(estimator.estimators_)


def _classes(estimator: Any) -> list[str]:
    if getattr(estimator, "n_outputs_", 1) > 1:
        raise TypeError("a classifier with several outputs cannot be one model: fit and convert one for each output")
    return [str(label) for label in estimator.classes_]


def _outputs(count: int) -> list[str]:
    return ["value"] if count == 1 else [f"value_{index}" for index in range(count)]


def _mean(estimator: Any, members: list[tuple[Any, Array | None]]) -> Ensemble:
    if not hasattr(estimator, "classes_"):
        trees = [_tree(member, member.tree_.value, features) for member, features in members]
        return Ensemble(trees, _outputs(trees[0].scores.shape[1]), "identity", divisor=len(trees))
    classes, trees = _classes(estimator), []
    for member, features in members:
        shares = _shares(member)
        if shares.shape[1] < len(classes):
            # A bag may lack a class.
            shares = shares @ np.eye(len(classes))[member.classes_.astype(int)]
        trees.append(_tree(member, shares, features))
    return Ensemble(trees, classes, "shares", divisor=len(trees))


def _forest(estimator: Any) -> Ensemble:
    return _mean(estimator, [(member, None) for member in estimator.estimators_])


def _bagging(estimator: Any) -> Ensemble:
    return _mean(estimator, list(zip(_members(estimator), estimator.estimators_features_, strict=True)))


def _boosted(estimator: Any, rounds: list[list[Tree]], start: Array, limit: float) -> Ensemble:
    """The library starts from its base score, so that goes into the first trees, and sums are rounded as there."""
    is_binary = len(getattr(estimator, "classes_", ())) == 2
    for tree, base in zip(rounds[0], start, strict=True):
        tree.scores += base
    for trees in rounds:
        for total, tree in enumerate(trees):
            tree.first_total = total + is_binary
    trees = [tree for trees in rounds for tree in trees]
    if hasattr(estimator, "classes_"):
        return Ensemble(trees, _classes(estimator), "log-odds", limit if is_binary else None)
    # The losses of GradientBoostingRegressor have no link before version 1.4.
    link = type(estimator._loss.link).__name__ if hasattr(estimator._loss, "link") else "IdentityLink"
    if link not in ("IdentityLink", "LogLink"):
        raise TypeError(f"the loss's {link} is not supported")
    return Ensemble(trees, _outputs(1), "exp" if link == "LogLink" else "identity")


def _gradient_boosting(estimator: Any) -> Ensemble:
    first = estimator.init_
    is_constant = first == "zero" or (type(first).__name__.startswith("Dummy") and first.strategy != "stratified")
    if not is_constant:
        raise TypeError(f"boosting that starts from a {type(first).__name__} is no sum of trees: fit it without init=")
    start = estimator._raw_predict_init(np.zeros((1, estimator.n_features_in_), dtype=np.float32))[0]
    rate = estimator.learning_rate
    rounds = [[_tree(member, rate * member.tree_.value) for member in members] for members in estimator.estimators_]
    # A total of exactly 0 goes to the second class.
    boosted = _boosted(estimator, rounds, start, limit=-math.ulp(0.0))
    boosted.unit = 2.0 if estimator.loss == "exponential" else 1.0
    return boosted


def _histogram_boosting(estimator: Any) -> Ensemble:
    rounds = [[_histogram_tree(member) for member in members] for members in estimator._predictors]
    boosted = _boosted(estimator, rounds, estimator._baseline_prediction.ravel(), limit=0.0)
    boosted.compares_doubles = True
    return boosted


def _histogram_tree(predictor: Any) -> Tree:
    nodes = predictor.nodes
    left = np.where(nodes["is_leaf"], -1, nodes["left"].astype(np.int64))
    tree = Tree(
        left, nodes["right"], nodes["feature_idx"], nodes["num_threshold"], nodes["missing_go_to_left"], nodes["value"]
    )
    for node in np.flatnonzero(nodes["is_categorical"] & (left >= 0)):
        words = predictor.raw_left_cat_bitsets[nodes["bitset_idx"][node]]
        goes_left = np.unpackbits(words.astype("<u4").view(np.uint8), bitorder="little")
        tree.right_categories[int(node)] = [float(code) for code in np.flatnonzero(goes_left == 0)]
    return tree


def _adaboost(estimator: Any) -> Ensemble:
    import sklearn

    classes, weights, trees = _classes(estimator), estimator.estimator_weights_, []
    others = max(len(classes) - 1, 1)
    votes_against = not sklearn.__version__.startswith(("0.", "1.0.", "1.1.", "1.2."))
    for member, weight in zip(_members(estimator), weights, strict=False):
        # It is the default up to version 1.5.
        if getattr(estimator, "algorithm", None) == "SAMME.R":
            logs = np.log(np.maximum(_shares(member), np.finfo(np.float64).eps))
            votes = others * (logs - 1.0 / len(classes) * logs.sum(axis=1, keepdims=True))
        else:
            chosen = member.classes_[member.tree_.value[:, 0].argmax(axis=1)]
            votes = np.where(chosen[:, None] == estimator.classes_, weight, -1 / others * weight * votes_against)
        if len(classes) == 2:
            votes = (votes - votes[:, ::-1]) / 2
        trees.append(_tree(member, votes[:, 1], first_total=1) if len(classes) == 2 else _tree(member, votes))
    if len(classes) == 2:
        return Ensemble(trees, classes, "log-odds", limit=0.0, unit=2 / weights.sum())
    return Ensemble(trees, classes, "log-odds", unit=1 / (weights.sum() * others))


def _isolation(estimator: Any) -> Ensemble:
    from sklearn.ensemble._iforest import _average_path_length

    # With all features, the trees take them in their own order.
    is_subset = estimator._max_features != estimator.n_features_in_
    trees = []
    for index, member in enumerate(estimator.estimators_):
        nodes, lengths = member.tree_, np.ones(member.tree_.node_count)
        for node in np.flatnonzero(nodes.children_left >= 0):
            lengths[[nodes.children_left[node], nodes.children_right[node]]] = lengths[node] + 1
        depths = lengths + _average_path_length(nodes.n_node_samples) - 1.0
        trees.append(_tree(member, depths, estimator.estimators_features_[index] if is_subset else None, 1))
    usual_depth = len(trees) * float(_average_path_length([estimator._max_samples])[0])
    if usual_depth == 0:
        raise TypeError("an IsolationForest of single samples tells nothing apart")

    def is_outlier(depth: float) -> bool:
        return bool((-(2 ** -(np.array([depth]) / usual_depth)) - estimator.offset_ < 0)[0])

    low, high = 0.0, 2048 * usual_depth
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if is_outlier(middle) else (low, middle)
    return Ensemble(trees, ["-1", "1"], "isolation", limit=low, unit=1 / usual_depth)

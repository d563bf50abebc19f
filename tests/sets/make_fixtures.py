"""Makes ONNX fixtures with the real libraries.

    python make_fixtures.py DIR            the small ones, which are committed in fixtures/
    python make_fixtures.py DIR --forest   a ten-class forest of 100 trees at depth 12

Each NAME.onnx.gz comes with NAME.csv.gz: rows of features, and last the label that ONNX Runtime gives.
Many rows stand on a threshold or one step beside it. The library's own labels must be the same.
"""

import argparse
import gzip
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np
import onnx
import onnxmltools
import onnxruntime
import skl2onnx
import xgboost
from numpy.typing import NDArray
from onnx import TensorProto, helper, numpy_helper
from onnxmltools.convert.common.data_types import FloatTensorType
from sklearn import ensemble, tree

Rows = NDArray[Any]
FEATURES = 5
WORDS = np.array(["ash", "blue, grey", 'say "é"'])


@dataclass
class Case:
    name: str
    model: onnx.ModelProto
    rows: Rows
    # None where no library made the model.
    library: Any = None
    # False where the export itself moves the thresholds or the sums, so that the library's labels
    # hold only for the rows that it was trained on.
    exact: bool = True


def data(missing: bool = False) -> tuple[Rows, Rows]:
    """Three classes, over real, whole and categorical features."""
    random = np.random.default_rng(1)
    rows = random.normal(size=(240, FEATURES)).astype(np.float32)
    rows[:, 3] = random.integers(-3, 4, len(rows))
    rows[:, 4] = random.integers(0, 8, len(rows))
    signal = rows[:, 0] + rows[:, 1] * rows[:, 2] + rows[:, 3] / 3 + 2 * np.isin(rows[:, 4], [1, 4, 6])
    labels = np.digitize(signal + random.normal(scale=0.5, size=len(rows)), [0.2, 1.8])
    if missing:
        rows[(labels == 2) & (random.random(len(rows)) < 0.4), 0] = np.nan
        rows[random.random(len(rows)) < 0.15, 1] = np.nan
    return rows, labels


def from_sklearn(name: str, library: Any, rows: Rows, labels: Rows, zipmap: bool, exact: bool = True) -> Case:
    library.fit(rows, labels)
    return Case(
        name,
        skl2onnx.to_onnx(library, rows[:1], options={"zipmap": zipmap}),
        rows,
        library,
        exact,
    )


def sklearn_cases() -> Iterator[Case]:
    rows, labels = data()
    two = np.minimum(labels, 1)

    def single(**settings: Any) -> Any:
        return tree.DecisionTreeClassifier(random_state=1, **settings)

    def forest(trees: int, **settings: Any) -> Any:
        return ensemble.RandomForestClassifier(trees, random_state=1, **settings)

    def boosted() -> Any:
        return ensemble.GradientBoostingClassifier(n_estimators=6, random_state=1)

    yield from_sklearn("sklearn_tree", single(), rows, 10 * labels - 10, True)
    yield from_sklearn("sklearn_one_leaf", single(min_samples_split=999), rows, 2 - labels, False)
    yield from_sklearn("sklearn_forest_words", forest(5, max_depth=4), rows, WORDS[labels], True)
    # An even number of pure trees ties often.
    yield from_sklearn("sklearn_ties", forest(4), rows, labels, False)
    yield from_sklearn("sklearn_binary_ties", forest(4), rows, WORDS[two], False)
    # Tenths do not add up exactly in f32, so some ties are broken by rounding.
    yield from_sklearn("sklearn_tenths", forest(10, max_samples=40), rows, two, True, False)
    yield from_sklearn("sklearn_doubles", forest(3), rows.astype(np.float64) / 3, labels, False, False)
    yield from_sklearn("sklearn_boosted", boosted(), rows, labels, True)
    yield from_sklearn("sklearn_boosted_binary", boosted(), rows, two, False)
    histogram = ensemble.HistGradientBoostingClassifier(max_iter=4)
    yield from_sklearn("sklearn_histogram_missing", histogram, *data(missing=True), False, False)


def boosting_cases() -> Iterator[Case]:
    inputs = [("x", FloatTensorType([None, FEATURES]))]
    rows, labels = data(missing=True)
    variants: list[tuple[str, Rows, dict[str, float]]] = [
        ("xgboost", labels, {}),
        ("xgboost_binary", np.minimum(labels, 1), {"base_score": 0.2}),
        ("xgboost_one_leaf", labels, {"gamma": 25}),
    ]
    for name, targets, settings in variants:
        library = xgboost.XGBClassifier(n_estimators=6, max_depth=3, n_jobs=1, **settings).fit(rows, targets)
        yield Case(
            name,
            onnxmltools.convert_xgboost(library, initial_types=inputs),
            rows,
            library,
        )
    for name, targets, categories, zipmap in [
        ("lightgbm", labels, [], True),
        ("lightgbm_binary_words", WORDS[np.minimum(labels, 1)], [], False),
        ("lightgbm_categories", labels, [4], False),
    ]:
        library = lightgbm.LGBMClassifier(
            n_estimators=6,
            num_leaves=8,
            learning_rate=0.5,
            min_data_per_group=5,
            n_jobs=1,
            verbose=-1,
        ).fit(rows, targets, categorical_feature=categories)
        model = onnxmltools.convert_lightgbm(library, initial_types=inputs, zipmap=zipmap)
        yield Case(name, model, rows, library, False)


def assemble(
    nodes: list[onnx.NodeProto],
    rows: Rows,
    label: int,
    ml_opset: int,
    **constants: Rows,
) -> onnx.ModelProto:
    graph = helper.make_graph(
        nodes,
        "trees",
        [helper.make_tensor_value_info("x", helper.np_dtype_to_tensor_dtype(rows.dtype), [None, FEATURES])],
        [helper.make_tensor_value_info("label", label, [None])],
        [numpy_helper.from_array(value, name) for name, value in constants.items()],
    )
    opsets = [helper.make_opsetid("", 21), helper.make_opsetid("ai.onnx.ml", ml_opset)]
    return helper.make_model(graph, opset_imports=opsets, ir_version=10)


def tree_ensemble(name: str, dtype: type, aggregate: int, words: bool) -> Case:
    """No library exports TreeEnsemble yet. These trees use each of its modes, and one is a single leaf."""
    random = np.random.default_rng(2)
    rows: Rows = data(missing=True)[0].astype(dtype)
    trees, size = 9, 7
    count = trees * size + 1
    places = np.arange(count) % size
    is_leaf = (places >= 3) | (np.arange(count) == count - 1)
    if_true = np.where(is_leaf, 2 * np.arange(count), np.arange(count) + places + 1)
    if_false = if_true + (np.arange(count) < count - 1)
    modes = random.integers(0, 7, count).astype(np.uint8)
    members = [value for _ in range(np.sum(modes == 6)) for value in [*random.permutation(8)[:3], np.nan]]
    splits: Rows = np.where(modes >= 4, random.integers(0, 3, count), random.normal(size=count)).astype(dtype)
    node = helper.make_node(
        "TreeEnsemble",
        ["x"],
        ["sums"],
        domain="ai.onnx.ml",
        n_targets=3,
        aggregate_function=aggregate,
        tree_roots=list(range(0, count, size)),
        nodes_modes=numpy_helper.from_array(modes),
        nodes_featureids=np.where(modes >= 4, 4, random.integers(0, 4, count)).tolist(),
        nodes_splits=numpy_helper.from_array(splits),
        nodes_truenodeids=if_true.tolist(),
        nodes_falsenodeids=if_false.tolist(),
        nodes_trueleafs=is_leaf.astype(int).tolist(),
        nodes_falseleafs=is_leaf.astype(int).tolist(),
        nodes_missing_value_tracks_true=random.integers(0, 2, count).tolist(),
        membership_values=numpy_helper.from_array(np.array(members, dtype)),
        leaf_targetids=random.integers(0, 3, 2 * count).tolist(),
        leaf_weights=numpy_helper.from_array((random.integers(-3, 4, 2 * count) / 10).astype(dtype)),
    )
    naming = helper.make_node("Gather", ["names", "best"], ["label"])
    if words:
        naming = helper.make_node(
            "LabelEncoder",
            ["best"],
            ["label"],
            domain="ai.onnx.ml",
            keys_int64s=[2, 0, 1],
            values_strings=WORDS.tolist(),
        )
    nodes = [
        node,
        helper.make_node("Add", ["sums", "base"], ["scores"]),
        helper.make_node("ArgMax", ["scores"], ["best"], axis=1, keepdims=0),
        naming,
    ]
    label = TensorProto.STRING if words else TensorProto.INT64
    base: Rows = np.array([0.0, 0.1, -0.1], dtype) / dtype(1 if aggregate else trees + 1)
    return Case(
        name,
        assemble(nodes, rows, label, 5, base=base, names=np.array([7, 5, 3])),
        rows,
    )


def every_mode() -> Case:
    """A classifier with the modes that no library exports, and leaves that name only some classes."""
    rows = data(missing=True)[0]
    modes = ["BRANCH_" + mode for mode in ["LEQ", "LT", "GTE", "GT", "EQ", "NEQ"]] * 2
    random, trees = np.random.default_rng(3), len(modes)
    node = helper.make_node(
        "TreeEnsembleClassifier",
        ["x"],
        ["label", "scores"],
        domain="ai.onnx.ml",
        classlabels_int64s=list(range(6)),
        nodes_treeids=np.repeat(range(trees), 3).tolist(),
        nodes_nodeids=[0, 1, 2] * trees,
        nodes_modes=[own for mode in modes for own in [mode, "LEAF", "LEAF"]],
        nodes_featureids=np.repeat([0, 1, 2, 3, 3, 1, 3, 2, 1, 0, 4, 3], 3).tolist(),
        nodes_values=np.repeat([0.0, -0.0, 0.5, 1.0, -1.0, 0.0] * 2, 3).tolist(),
        nodes_truenodeids=[1, 0, 0] * trees,
        nodes_falsenodeids=[2, 0, 0] * trees,
        nodes_missing_value_tracks_true=np.repeat([0, 1], 3 * trees // 2).tolist(),
        class_treeids=np.repeat(range(trees), 2).tolist(),
        class_nodeids=[1, 2] * trees,
        class_ids=random.integers(1, 6, 2 * trees).tolist(),
        class_weights=(-random.integers(1, 9, 2 * trees) / 4).tolist(),
    )
    return Case("every_mode", assemble([node], rows, TensorProto.INT64, 3), rows)


def unsupported() -> Iterator[tuple[str, onnx.ModelProto]]:
    rows, labels = data()
    stump = tree.DecisionTreeClassifier(max_depth=1, random_state=1)
    adaboost = ensemble.AdaBoostClassifier(stump, n_estimators=2, random_state=1).fit(rows, labels)
    yield "adaboost", skl2onnx.to_onnx(adaboost, rows[:1])
    bagged = lightgbm.LGBMClassifier(boosting_type="rf", subsample=0.5, subsample_freq=1, n_estimators=2, verbose=-1)
    inputs = [("x", FloatTensorType([None, FEATURES]))]
    yield (
        "lightgbm_rf",
        onnxmltools.convert_lightgbm(bagged.fit(rows, np.minimum(labels, 1)), initial_types=inputs),
    )


def big_forest() -> Case:
    random = np.random.default_rng(4)
    labels = random.integers(0, 10, 3000)
    rows = np.clip(
        random.integers(0, 17, (10, 64))[labels] + random.normal(scale=9, size=(3000, 64)),
        0,
        16,
    )
    library = ensemble.RandomForestClassifier(100, max_depth=12, random_state=1)
    case = from_sklearn(
        "forest",
        library,
        rows[:2000].round().astype(np.float32),
        labels[:2000],
        True,
        False,
    )
    case.rows = rows[1500:].round().astype(np.float32)
    return case


def edge_rows(case: Case, count: int) -> Rows:
    """Rows in which half the values are thresholds, or the numbers next to them."""
    node = next(node for node in case.model.graph.node if node.op_type.startswith("TreeEnsemble"))
    attributes = {attribute.name: helper.get_attribute_value(attribute) for attribute in node.attribute}
    stated = attributes.get("nodes_values") or numpy_helper.to_array(attributes["nodes_splits"])
    thresholds, features = (
        np.array(stated, case.rows.dtype),
        np.array(attributes["nodes_featureids"]),
    )
    is_test = np.array(
        [mode != b"LEAF" for mode in attributes["nodes_modes"]] if "nodes_values" in attributes else True
    )
    random = np.random.default_rng(5)
    rows: Rows = case.rows[random.integers(0, len(case.rows), count)]
    for feature in range(rows.shape[1]):
        own = thresholds[(features == feature) & is_test & np.isfinite(thresholds)]
        if len(own):
            edges = np.concatenate([own, np.nextafter(own, np.inf), np.nextafter(own, -np.inf)])
            rows[:, feature] = np.where(
                random.random(count) < 0.5,
                random.choice(edges, count),
                rows[:, feature],
            )
    return rows


def write(folder: Path, name: str, content: bytes) -> None:
    (folder / f"{name}.gz").write_bytes(gzip.compress(content, mtime=0))


def write_case(folder: Path, case: Case, edges: int) -> None:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.log_severity_level = 1, 3
    session = onnxruntime.InferenceSession(case.model.SerializeToString(), options)
    plain = case.rows if len(case.rows) > 1000 else case.rows[:100]
    rows = np.concatenate([plain, edge_rows(case, edges)])
    labels = session.run([session.get_outputs()[0].name], {session.get_inputs()[0].name: rows})[0]
    if case.library is not None:
        differ = case.library.predict(rows) != labels
        print(f"{case.name}: the library differs from ONNX Runtime on {differ.sum()} of {len(rows)} rows")
        assert not differ[: len(rows) if case.exact else 100].any(), case.name
    quoted = ['"' + str(label).replace('"', '""') + '"' for label in labels]
    header = ",".join([*(f"x{feature}" for feature in range(rows.shape[1])), "label"])
    lines = [",".join([*map(str, row), label]) for row, label in zip(rows, quoted, strict=True)]
    write(folder, f"{case.name}.csv", "\n".join([header, *lines, ""]).encode())
    write(folder, f"{case.name}.onnx", case.model.SerializeToString())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--forest", action="store_true")
    args = parser.parse_args()
    if args.forest:
        write_case(args.folder, big_forest(), 500)
        return
    written = [
        tree_ensemble("tree_ensemble", np.float32, 0, True),
        tree_ensemble("tree_ensemble_doubles", np.float64, 1, False),
    ]
    for case in [*sklearn_cases(), *boosting_cases(), *written, every_mode()]:
        write_case(args.folder, case, 200)
    for name, model in unsupported():
        write(args.folder, f"unsupported_{name}.onnx", model.SerializeToString())


if __name__ == "__main__":
    main()

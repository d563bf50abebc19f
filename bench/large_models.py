"""Imports synthetic models of 10 MB and of 100 MB in each library's format, and prints the time and memory."""

import json
import multiprocessing
import random
import resource
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import GLYPHWALK, run, table

FEATURES = 50
DEPTH = 10
NODES = 2**DEPTH - 1


def numbers(count: int) -> list[float]:
    return [round(random.gauss(0, 1), 7) for _ in range(count)]


def features(count: int) -> list[int]:
    return random.choices(range(FEATURES), k=count)


def xgboost_tree() -> str:
    size = 2 * NODES + 1
    tree: dict[str, Any] = {key: numbers(size) for key in ("split_conditions", "base_weights", "loss_changes")}
    for side, key in enumerate(("left_children", "right_children"), 1):
        tree[key] = [2 * node + side if node < NODES else -1 for node in range(size)]
    return json.dumps(tree | {"split_indices": features(size), "default_left": [0] * size, "tree_param": {}})


def xgboost_file(trees: list[str]) -> str:
    learner = {
        "objective": {"name": "binary:logistic"},
        "learner_model_param": {"base_score": "5E-1", "num_feature": str(FEATURES)},
        "gradient_booster": {"name": "gbtree", "model": {"tree_info": [0] * len(trees), "trees": ["TREES"]}},
    }
    return json.dumps({"learner": learner}).replace('"TREES"', ",".join(trees))


def lightgbm_tree() -> str:
    lists: dict[str, list[Any]] = {"threshold": numbers(NODES), "leaf_value": numbers(NODES + 1)}
    lists |= {"split_feature": features(NODES), "decision_type": [2] * NODES, "split_gain": numbers(NODES)}
    for side, key in enumerate(("left_child", "right_child"), 1):
        lists[key] = [child if child < NODES else NODES - child - 1 for child in range(side, 2 * NODES + 1, 2)]
    lines = "".join(f"{key}={' '.join(map(str, values))}\n" for key, values in lists.items())
    return f"Tree=0\nnum_leaves={NODES + 1}\nnum_cat=0\n{lines}\n"


def lightgbm_file(trees: list[str]) -> str:
    header = f"tree\nnum_class=1\nnum_tree_per_iteration=1\nmax_feature_idx={FEATURES - 1}\nobjective=binary\n"
    return header + "".join(trees) + "end of trees\n"


def catboost_tree() -> str:
    splits = [{"float_feature_index": feature, "border": numbers(1)[0]} for feature in features(DEPTH)]
    values = [random.gauss(0, 1) for _ in range(NODES + 1)]
    return json.dumps({"leaf_values": values, "leaf_weights": features(NODES + 1), "splits": splits}, indent=2)


def catboost_file(trees: list[str]) -> str:
    floats = [{"feature_index": place, "flat_feature_index": place} for place in range(FEATURES)]
    model = {"features_info": {"float_features": floats}, "oblivious_trees": ["TREES"]}
    return json.dumps(model).replace('"TREES"', ",".join(trees))


def write(path: Path, megabytes: int, tree: Callable[[], str], whole: Callable[[list[str]], str]) -> None:
    random.seed(1)
    path.write_text(whole([tree() for _ in range(megabytes * 10**6 // len(tree()) + 1)]))


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch) / "model"
        for name, tree, whole in [
            ("XGBoost JSON", xgboost_tree, xgboost_file),
            ("LightGBM text", lightgbm_tree, lightgbm_file),
            ("CatBoost JSON", catboost_tree, catboost_file),
        ]:
            rows.append([name])
            for megabytes in (10, 100):
                # In a process of its own, since a child's peak memory counts what its parent held.
                writer = multiprocessing.Process(target=write, args=(source, megabytes, tree, whole))
                writer.start()
                writer.join()
                start = children_seconds()
                peak = run([GLYPHWALK, "import", source, "-o", source.with_suffix(".gwm")]).megabytes
                rows[-1].append(f"{children_seconds() - start:.2f} s, {peak:,.0f} MB")
    table(["CPU time and peak memory", "A file of 10 MB", "A file of 100 MB"], rows)


if __name__ == "__main__":
    main()

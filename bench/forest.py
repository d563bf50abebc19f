"""Times the software engine on one thread, beside ONNX Runtime and TL2cgen on one MNIST forest.

Each is given the 10,000 test digits as floating-point rows in memory, and is timed until it has their
labels; glyphwalk's time includes packing the rows into frames. Figures are from a second or more of CPU time.
TL2cgen's C takes minutes to compile at depth 8, and half an hour at depth 12; it is kept under target/bench.
"""

import argparse
import contextlib
import gzip
import json
import os
import pickle
import struct
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime
import skl2onnx
import sklearn
import tl2cgen
import treelite
from numpy.typing import NDArray
from sklearn.ensemble import RandomForestClassifier

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
TREES = 100
Array = NDArray[Any]


def read_mnist(folder: Path, part: str) -> tuple[Array, Array]:
    def body(name: str, header: int) -> Array:
        plain = folder / f"{part}-{name}-ubyte"
        content = plain.read_bytes() if plain.exists() else gzip.decompress(Path(f"{plain}.gz").read_bytes())
        return np.frombuffer(content, np.uint8, offset=header)

    return body("images-idx3", 16).reshape(-1, 784).astype(np.float32), body("labels-idx1", 8).astype(np.int64)


def timed(classify: Callable[[], Array]) -> tuple[int, Array]:
    """Rows a second, and their labels."""
    labels, runs, start = classify(), 0, time.process_time()
    while (spent := time.process_time() - start) < 1:
        classify()
        runs += 1
    return round(runs * len(labels) / spent), labels


def trained_forest(mnist: Path, depth: int, cache: Path) -> Any:
    """The forest, which is also left in the cache as ONNX."""
    kept = cache / "forest.pickle"
    if not kept.exists():
        rows, labels = read_mnist(mnist, "train")
        forest = RandomForestClassifier(TREES, max_depth=depth, random_state=1, n_jobs=-1).fit(rows, labels)
        exported = skl2onnx.to_onnx(forest, rows[:1], options={"zipmap": False})
        (cache / "forest.onnx").write_bytes(exported.SerializeToString())
        kept.write_bytes(pickle.dumps(forest))
    return pickle.loads(kept.read_bytes())


def time_onnx_runtime(rows: Array, cache: Path) -> tuple[int, Array]:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    session = onnxruntime.InferenceSession(cache / "forest.onnx", options)
    return timed(lambda: session.run(["label"], {"X": rows})[0])


def time_tl2cgen(forest: Any, rows: Array, cache: Path) -> tuple[int, Array]:
    library = cache / "forest.so"
    if not library.exists():
        model = treelite.sklearn.import_model(forest)
        # TL2cgen writes on standard output. The option lets gcc drop its many additions of 0.
        with contextlib.redirect_stdout(sys.stderr):
            tl2cgen.export_lib(
                model,
                "gcc",
                library,
                {"parallel_comp": TREES},
                options=["-fno-signed-zeros"],
            )
    predictor, matrix = tl2cgen.Predictor(library, nthread=1), tl2cgen.DMatrix(rows)
    return timed(lambda: predictor.predict(matrix).reshape(len(rows), -1).argmax(axis=1))


def time_glyphwalk(programs: Path, rows: Array, cache: Path) -> tuple[int, Array]:
    model, floats = cache / "forest.gwm", cache / "rows.idx"
    floats.write_bytes(struct.pack(">3I", 0x0D02, *rows.shape) + rows.astype(">f4").tobytes())
    subprocess.run(
        [programs / "glyphwalk", "import", cache / "forest.onnx", "-o", model],
        check=True,
    )
    figures = throughput(programs, "set", model, floats)
    return round(figures["glyphs_per_second"]), np.array(figures["labels"], np.int64)


def throughput(programs: Path, *args: str | Path) -> Any:
    return json.loads(subprocess.check_output([programs / "examples" / "throughput", *args]))


def measure(mnist: Path, profile: str, depth: int, with_tl2cgen: bool) -> dict[str, float]:
    build = [
        "cargo",
        "build",
        "--quiet",
        "--profile",
        profile,
        "--bin",
        "glyphwalk",
        "--example",
        "throughput",
    ]
    subprocess.run(build, cwd=ROOT, check=True)
    programs = TARGET / ("debug" if profile == "dev" else profile)
    cache = TARGET / "bench" / f"forest-{TREES}x{depth}-sklearn-{sklearn.__version__}-tl2cgen-{tl2cgen.__version__}"
    cache.mkdir(parents=True, exist_ok=True)
    forest, (rows, truth) = (
        trained_forest(mnist, depth, cache),
        read_mnist(mnist, "t10k"),
    )
    runtime, runtime_labels = time_onnx_runtime(rows, cache)
    own, own_labels = time_glyphwalk(programs, rows, cache)
    printed = throughput(programs, "print")
    figures = {
        "first_stage_glyphs_per_second": round(printed["first_stage_glyphs_per_second"]),
        "both_stages_glyphs_per_second": round(printed["glyphs_per_second"]),
        "first_stage_share": round(printed["first_stage_share"], 4),
        "forest_trees": TREES,
        "forest_depth": depth,
        "forest_nodes": sum(int(tree.tree_.node_count - tree.tree_.n_leaves) for tree in forest.estimators_),
        "forest_accuracy": float(np.mean(own_labels == truth)),
        "forest_glyphwalk_glyphs_per_second": own,
        "forest_onnxruntime_glyphs_per_second": runtime,
        "labels_unlike_onnxruntime": int(np.sum(own_labels != runtime_labels)),
    }
    if with_tl2cgen:
        figures["forest_tl2cgen_glyphs_per_second"], compiled_labels = time_tl2cgen(forest, rows, cache)
        figures["labels_unlike_tl2cgen"] = int(np.sum(own_labels != compiled_labels))
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--mnist",
        type=Path,
        required=True,
        metavar="DIR",
        help="MNIST's four IDX files",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--profile", default="release", help="Cargo's profile (default: %(default)s)")
    parser.add_argument("--depth", type=int, default=8, help="of the forest (default: %(default)s)")
    parser.add_argument(
        "--no-tl2cgen",
        action="store_true",
        help="leave out TL2cgen, and its long compile",
    )
    args = parser.parse_args()
    figures = measure(args.mnist, args.profile, args.depth, not args.no_tl2cgen)
    print(json.dumps(figures) if args.json else "\n".join(f"{name:38} {value:>12,}" for name, value in figures.items()))
    raise SystemExit(1 if figures["labels_unlike_onnxruntime"] else 0)


if __name__ == "__main__":
    main()

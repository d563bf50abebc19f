"""Times batch prediction on one thread, beside each model's own library, ONNX Runtime and TL2cgen.

The models are an MNIST forest, and boosted trees on a synthetic table. Each program is given 10,000 rows of
float32 in memory, and is timed until it has their labels. They take turns for some rounds, so that a busy machine
slows all alike, and each figure is a median in CPU time.
TL2cgen's C for the forest takes minutes to compile at depth 8, and half an hour at depth 12; it is kept under
target/bench. TL2cgen does not read CatBoost's models.
"""

import argparse
import contextlib
import gzip
import pickle
import statistics
import struct
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import catboost
import lightgbm
import numpy as np
import onnxmltools
import onnxruntime
import skl2onnx
import sklearn
import tl2cgen
import treelite
import xgboost
from harness import GLYPHWALK, RELEASE, TARGET, run, table
from numpy.typing import NDArray
from onnxmltools.convert.common.data_types import FloatTensorType
from sklearn.datasets import make_classification
from sklearn.ensemble import RandomForestClassifier

TREES = 100
ROWS = 10_000
FEATURES = 30
MODELS = ["forest", "xgboost", "lightgbm", "catboost"]
Array = NDArray[Any]
# Rows a second, and their labels.
Timing = tuple[int, Array]


def read_mnist(folder: Path, part: str) -> tuple[Array, Array]:
    def body(name: str, header: int) -> Array:
        plain = folder / f"{part}-{name}-ubyte"
        content = plain.read_bytes() if plain.exists() else gzip.decompress(Path(f"{plain}.gz").read_bytes())
        return np.frombuffer(content, np.uint8, offset=header)

    return body("images-idx3", 16).reshape(-1, 784).astype(np.float32), body("labels-idx1", 8).astype(np.int64)


def timed(classify: Callable[[], Array]) -> Timing:
    labels, rates = classify(), []
    for _ in range(3):
        runs, start = 0, time.process_time()
        while (spent := time.process_time() - start) < 0.25:
            classify()
            runs += 1
        rates.append(runs * len(labels) / spent)
    return round(statistics.median(rates)), labels


@dataclass
class Case:
    title: str
    library: Any
    rows: Array
    # What glyphwalk imports. The cache also holds the model as `model.onnx`.
    source: Path
    for_treelite: Callable[[], Any] | None


def forest_case(mnist: Path, depth: int, cache: Path) -> Case:
    kept = cache / "forest.pickle"
    if not kept.exists():
        rows, labels = read_mnist(mnist, "train")
        forest = RandomForestClassifier(TREES, max_depth=depth, random_state=1, n_jobs=-1).fit(rows, labels)
        exported = skl2onnx.to_onnx(forest, rows[:1], options={"zipmap": False})
        (cache / "model.onnx").write_bytes(exported.SerializeToString())
        kept.write_bytes(pickle.dumps(forest.set_params(n_jobs=1)))
    forest = pickle.loads(kept.read_bytes())
    title = f"scikit-learn, {TREES} trees of depth {depth}, MNIST"
    digits = read_mnist(mnist, "t10k")[0]
    return Case(title, forest, digits, cache / "model.onnx", partial(treelite.sklearn.import_model, forest))


def boosted_case(name: str, cache: Path) -> Case:
    """A hundred trees of the library's default size, on a synthetic table of two classes."""
    rows, labels = make_classification(2 * ROWS, FEATURES, n_informative=20, flip_y=0.05, random_state=1)
    rows, source, onnx = rows.astype(np.float32), cache / "model.json", cache / "model.onnx"
    training, inputs = (rows[ROWS:], labels[ROWS:]), [("X", FloatTensorType([None, FEATURES]))]
    library: Any
    if name == "catboost":
        library = catboost.CatBoostClassifier(TREES, thread_count=1, allow_writing_files=False, verbose=False)
        library.fit(*training).save_model(str(source), format="json")
        library.save_model(str(onnx), format="onnx")
        library.predict = partial(library.predict, thread_count=1)
        return Case(f"CatBoost, {TREES} trees of depth 6", library, rows[:ROWS], source, None)
    load: Callable[[Path], Any]
    if name == "xgboost":
        library = xgboost.XGBClassifier(n_estimators=TREES, n_jobs=1).fit(*training)
        library.save_model(source)
        title, load = f"XGBoost, {TREES} trees of depth 6", treelite.frontend.load_xgboost_model
        exported = onnxmltools.convert_xgboost(library, initial_types=inputs)
    else:
        library = lightgbm.LGBMClassifier(n_estimators=TREES, n_jobs=1, verbose=-1).fit(*training)
        library.booster_.save_model(source := source.with_suffix(".txt"))
        title, load = f"LightGBM, {TREES} trees of 31 leaves", treelite.frontend.load_lightgbm_model
        exported = onnxmltools.convert_lightgbm(library, initial_types=inputs, zipmap=False)
    onnx.write_bytes(exported.SerializeToString())
    return Case(title, library, rows[:ROWS], source, partial(load, source))


def time_onnx_runtime(rows: Array, cache: Path) -> Timing:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads, options.inter_op_num_threads, options.log_severity_level = 1, 1, 3
    session = onnxruntime.InferenceSession(cache / "model.onnx", options)
    return timed(lambda: session.run(["label"], {session.get_inputs()[0].name: rows})[0])


def time_tl2cgen(load: Callable[[], Any], rows: Array, cache: Path) -> Timing:
    library = cache / "model.so"
    if not library.exists():
        # TL2cgen writes on standard output. The option lets gcc drop its many additions of 0.
        with contextlib.redirect_stdout(sys.stderr):
            tl2cgen.export_lib(load(), "gcc", library, {"parallel_comp": TREES}, options=["-fno-signed-zeros"])
    predictor, matrix = tl2cgen.Predictor(library, nthread=1), tl2cgen.DMatrix(rows)

    def labels() -> Array:
        scores = predictor.predict(matrix).reshape(len(rows), -1)
        return np.asarray(scores.argmax(axis=1) if scores.shape[1] > 1 else scores[:, 0] > 0.5)

    return timed(labels)


def prepare_glyphwalk(source: Path, rows: Array, cache: Path) -> None:
    (cache / "rows.idx").write_bytes(struct.pack(">3I", 0x0D02, *rows.shape) + rows.astype(">f4").tobytes())
    run([GLYPHWALK, "import", source, "-o", cache / "model.gwm"])


def time_glyphwalk(cache: Path) -> Timing:
    figures = run([RELEASE / "time-engine", "rows", cache / "model.gwm", cache / "rows.idx"]).json()
    return round(figures["glyphs_per_second"]), np.array(figures["labels"], np.int64)


def measure(case: Case, cache: Path, rounds: int, with_tl2cgen: bool) -> list[str]:
    """A row of the table. It ends the program if glyphwalk's labels are not the library's."""
    prepare_glyphwalk(case.source, case.rows, cache)
    timers: list[Callable[[], Timing]] = [
        partial(time_glyphwalk, cache),
        partial(timed, partial(case.library.predict, case.rows)),
        partial(time_onnx_runtime, case.rows, cache),
    ]
    if with_tl2cgen and case.for_treelite:
        timers.append(partial(time_tl2cgen, case.for_treelite, case.rows, cache))
    timings = [[timer() for timer in timers] for _ in range(rounds)]
    rates = [statistics.median(rate for rate, _ in own) for own in zip(*timings, strict=True)]
    unlike = [int(np.sum(labels != timings[0][1][1])) for _, labels in timings[0]]
    if unlike[0]:
        sys.exit(f"{case.title}: glyphwalk's labels are not the library's")
    cells = [
        f"{rate:,.0f}" + f" ({count} labels differ)" * (count > 0) for rate, count in zip(rates, unlike, strict=True)
    ]
    return [case.title, *cells, *[""] * (4 - len(cells))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mnist", type=Path, help="the folder of MNIST's four IDX files")
    parser.add_argument("--models", nargs="+", choices=MODELS, default=MODELS)
    parser.add_argument("--depth", type=int, default=8, help="of the forest (default: %(default)s)")
    parser.add_argument("--rounds", type=int, default=3, help="default: %(default)s")
    parser.add_argument("--no-tl2cgen", action="store_true", help="leave out TL2cgen, and its long compile")
    args = parser.parse_args()
    versions = "-".join(module.__version__ for module in (sklearn, xgboost, lightgbm, tl2cgen))
    rows = []
    for name in args.models:
        cache = TARGET / "bench" / f"{name}-{TREES}x{args.depth}-{versions}"
        cache.mkdir(parents=True, exist_ok=True)
        case = forest_case(args.mnist, args.depth, cache) if name == "forest" else boosted_case(name, cache)
        rows.append(measure(case, cache, args.rounds, not args.no_tl2cgen))
    peers = ["Its library", f"ONNX Runtime {onnxruntime.__version__}", f"TL2cgen {tl2cgen.__version__}"]
    table(["Rows a second", "glyphwalk", *peers], rows)


if __name__ == "__main__":
    main()

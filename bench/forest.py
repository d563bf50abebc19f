"""Times the software engine on one thread, beside ONNX Runtime and TL2cgen on one MNIST forest.

Each is given the 10,000 test digits as floating-point rows in memory, and is timed until it has their
labels; glyphwalk's time includes packing the rows into frames. They take turns for five rounds, so that a
busy machine slows all alike, and each figure is a median in CPU time.
TL2cgen's C takes minutes to compile at depth 8, and half an hour at depth 12; it is kept under target/bench.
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
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime
import skl2onnx
import sklearn
import tl2cgen
import treelite
from harness import GLYPHWALK, RELEASE, TARGET, run, table
from numpy.typing import NDArray
from sklearn.ensemble import RandomForestClassifier

TREES = 100
ROUNDS = 5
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
    for _ in range(9):
        runs, start = 0, time.process_time()
        while (spent := time.process_time() - start) < 0.25:
            classify()
            runs += 1
        rates.append(runs * len(labels) / spent)
    return round(statistics.median(rates)), labels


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


def time_onnx_runtime(rows: Array, cache: Path) -> Timing:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    session = onnxruntime.InferenceSession(cache / "forest.onnx", options)
    return timed(lambda: session.run(["label"], {"X": rows})[0])


def time_tl2cgen(forest: Any, rows: Array, cache: Path) -> Timing:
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


def imported(rows: Array, cache: Path) -> tuple[Path, Path]:
    """The forest as a model, and the rows as a set."""
    model, floats = cache / "forest.gwm", cache / "rows.idx"
    floats.write_bytes(struct.pack(">3I", 0x0D02, *rows.shape) + rows.astype(">f4").tobytes())
    run([GLYPHWALK, "import", cache / "forest.onnx", "-o", model])
    return model, floats


def time_glyphwalk(model: Path, floats: Path) -> Timing:
    figures = run([RELEASE / "time-engine", "set", model, floats]).json()
    return round(figures["glyphs_per_second"]), np.array(figures["labels"], np.int64)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mnist", type=Path, help="the folder of MNIST's four IDX files")
    parser.add_argument("--depth", type=int, default=8, help="of the forest (default: %(default)s)")
    parser.add_argument("--no-tl2cgen", action="store_true", help="leave out TL2cgen, and its long compile")
    args = parser.parse_args()
    versions = f"sklearn-{sklearn.__version__}-tl2cgen-{tl2cgen.__version__}"
    cache = TARGET / "bench" / f"forest-{TREES}x{args.depth}-{versions}"
    cache.mkdir(parents=True, exist_ok=True)
    forest, (digits, _) = trained_forest(args.mnist, args.depth, cache), read_mnist(args.mnist, "t10k")
    model, floats = imported(digits, cache)

    timers: dict[str, Callable[[], Timing]] = {
        "glyphwalk, with the packing of its input": lambda: time_glyphwalk(model, floats),
        f"ONNX Runtime {onnxruntime.__version__}": lambda: time_onnx_runtime(digits, cache),
    }
    if not args.no_tl2cgen:
        timers[f"TL2cgen {tl2cgen.__version__}"] = lambda: time_tl2cgen(forest, digits, cache)
    rounds = [[timer() for timer in timers.values()] for _ in range(ROUNDS)]
    rates = [statistics.median(rate for rate, _ in timings) for timings in zip(*rounds, strict=True)]
    unlike = [int(np.sum(labels != rounds[0][0][1])) for _, labels in rounds[0]]
    rows = [
        [name, f"{rate:,} ({rates[0] / rate:.1f}x)", str(count)]
        for name, rate, count in zip(timers, rates, unlike, strict=True)
    ]
    rows[0][1:] = [f"{rates[0]:,}", ""]
    table([f"An MNIST forest, {TREES} trees of depth {args.depth}", "Digits a second", "Labels that differ"], rows)
    if any(unlike):
        sys.exit("the labels are not all alike")


if __name__ == "__main__":
    main()

"""Times `classify` on a large synthetic CSV file, beside XGBoost's `predict` on the same rows in memory."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import xgboost
from harness import GLYPHWALK, run, table
from sklearn.datasets import make_classification

ROWS = 300_000
TREES = 400
FEATURES = 28
ROUNDS = 5


def classify(folder: Path, *options: str) -> tuple[float, float, str]:
    """CPU seconds, peak megabytes and the output. GNU time measures, as our own child's peak counts ours."""
    timing = ["/usr/bin/time", "-o", str(folder / "time"), "-f", "%U %S %M"]
    output = run([*timing, GLYPHWALK, "classify", folder / "rows.csv", "-m", folder / "model.gwm", *options]).output
    user, system, kibibytes = map(float, (folder / "time").read_text().split())
    return user + system, kibibytes * 1024 / 1e6, output


def measure(classes: int, folder: Path) -> list[str]:
    rows, labels = make_classification(
        ROWS + 30_000, FEATURES, n_informative=20, n_classes=classes, flip_y=0.05, random_state=1
    )
    rows = rows.astype(np.float32)
    rounds = TREES if classes == 2 else TREES // classes
    library = xgboost.XGBClassifier(n_estimators=rounds, n_jobs=1).fit(rows[ROWS:], labels[ROWS:])
    library.save_model(folder / "model.json")
    run([GLYPHWALK, "import", folder / "model.json", "-o", folder / "model.gwm"])
    np.savetxt(folder / "rows.csv", rows[:ROWS], "%.9g", ",")
    ours, theirs = [], []
    for _ in range(ROUNDS):
        start = time.process_time()
        expected = library.predict(rows[:ROWS])
        theirs.append(time.process_time() - start)
        seconds, _, output = classify(folder)
        ours.append(seconds)
        if output.split() != [str(label) for label in expected]:
            sys.exit("glyphwalk's labels are not XGBoost's")
    seconds, megabytes, _ = classify(folder, "--json", "--scores")
    medians = [f"{statistics.median(times):.2f} s" for times in (ours, theirs)]
    return [f"{classes} classes", *medians, f"{seconds:.2f} s, {megabytes:,.0f} MB"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        headings = [
            f"{ROWS:,} rows, {TREES} trees",
            "`classify`",
            f"XGBoost {xgboost.__version__}",
            "`--json --scores`",
        ]
        table(headings, [measure(classes, Path(scratch)) for classes in (2, 10)])

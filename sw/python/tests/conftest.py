import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture
def table(rng):
    """Synthetic rows with numbers, a gap, words and a numbered category, and labels that depend on them all."""
    count = 400
    frame = pd.DataFrame(
        {
            "size mm": rng.normal(50, 9, count).round(1),
            "colour": rng.choice(["red", "green", "blue", "grey"], count),
            "class": rng.integers(0, 9, count).astype(float),
            "shop": rng.choice([3, 10, 27], count),
        }
    )
    score = frame["size mm"] / 9 + (frame["colour"] == "red") * 2 + frame["class"] / 4 + (frame["shop"] == 10) * 1.5
    frame.loc[rng.random(count) < 0.1, "class"] = np.nan
    return frame, np.array(["low", "middle", "high"])[np.digitize(score, np.quantile(score, [0.3, 0.7]))]

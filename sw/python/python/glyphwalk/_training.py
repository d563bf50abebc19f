"""Trees of glyphwalk's own, from fonts, pages or samples."""

from __future__ import annotations

from typing import Any

from . import _native
from ._inputs import Paths, paths_of, samples_of
from ._model import Model, warned


def train(*, fonts: Paths = (), pages: Paths = (), samples: Any = None, labels: Any = None, **options: Any) -> Model:
    """Trains a model, as `glyphwalk train` does.

    Args:
        fonts: TrueType, OpenType, BDF, PCF or PSF fonts. With `cell="8x16"` the model is of a screen.
        pages: Folders of scans with `NAME.gt.txt` beside each. Any `fonts` fill in what they lack.
        samples: The path of a labelled set, or rows of numbers.
        labels: Each row's class; or, for a path, the file of its labels.
        options: The command's, with underscores: `trees=5`, `fit="up5k"`, `defect=["blur=0.7"]`, `plane_size=(20, 20)`.
            With `max_luts=400, input_type="u8"`, the model is quantized, and its unrolled core fits so many LUTs.
    """
    fonts, pages = paths_of(fonts), paths_of(pages)
    if (samples is None) == (not fonts and not pages):
        raise ValueError("give fonts, pages or both; or else samples")
    if samples is None and labels is not None:
        raise ValueError("labels need their rows: give samples=")
    if isinstance(types := options.get("input_type"), str):
        options["input_type"] = types.split(",")
    given = None if samples is None else samples_of(samples, labels, None, options)
    return Model(warned(_native.train(fonts, pages, given, options)))

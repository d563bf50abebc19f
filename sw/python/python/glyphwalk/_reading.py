"""Print to text."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _native
from ._inputs import FilePath, Paths, paths_of
from ._model import Model, warned
from ._rows import Array
from ._warnings import warn_of


@dataclass(frozen=True)
class Glyph:
    """One character. Blanks are the columns between glyphs."""

    text: str
    line: int
    """From 0, blank lines included, so it is an index into `Page.text.splitlines()`."""
    column: int
    box: tuple[int, int, int, int]
    """Left, top, width and height, in pixels."""
    confidence: float
    """From 0 to 1."""
    rejected: bool = False
    """Whether `text` is only a guess."""


@dataclass(frozen=True)
class Page:
    """All that was read on one page."""

    text: str
    warnings: list[str]
    glyphs: list[Glyph] = field(repr=False)


@dataclass(frozen=True, repr=False)
class Reading:
    """All that was read in one file."""

    pages: list[Page]

    @property
    def text(self) -> str:
        """The text with its columns in place. A form feed parts the pages."""
        return "\f".join(page.text for page in self.pages)

    def __repr__(self) -> str:
        return self.text


def read(
    source: str | os.PathLike[str] | Array,
    model: Model | None = None,
    *,
    charset: str | None = None,
    context: bool = True,
    **options: Any,
) -> Reading:
    """Reads a picture or a PDF. A page that was hard to read also gives a `GlyphwalkWarning`.

    Args:
        source: A path, or a matrix of grey levels as uint8, with 255 for white.
        model: A model trained on fonts or pages. The default is the built-in one.
        charset: The only characters that may be read.
        context: Whether letter statistics may settle doubtful characters.
        options: `alphabet`, `rotate`, `pitch`, `region="800x600+40+100"` and `columns`; `cell="8x16+4+2"` for a screen;
            or `engine="verilator"` with the hardware options of its core.
    """
    native, options = model._native if model else None, {"charset": charset, "context": context, **options}
    if isinstance(source, (str, os.PathLike)):
        name, found = os.fspath(source), _native.read_file(source, native, options)
    else:
        grey = np.ascontiguousarray(source)
        if grey.ndim != 2 or grey.dtype != np.uint8 or grey.size == 0:
            raise ValueError(f"a picture must be a matrix of uint8, and this has shape {grey.shape} of {grey.dtype}")
        name, found = "the picture", _native.read_grey(grey, native, options)
    pages = [Page(text, warnings, [Glyph(*glyph) for glyph in glyphs]) for text, warnings, glyphs in found]
    warn_of([f"{name}, page {number}: {text}" for number, page in enumerate(pages, 1) for text in page.warnings])
    return Reading(pages)


def read_batch(
    sources: Paths,
    output: FilePath | None = None,
    *,
    output_dir: FilePath | None = None,
    model: Model | None = None,
    **options: Any,
) -> int:
    """Reads files and folders on all cores, and writes their pages in any format, as `glyphwalk read` does.

    A file or a page that cannot be read gives a `GlyphwalkWarning`. Returns how many were left out so.

    Args:
        sources: Pictures, PDFs, and folders of them.
        output: One file for all the pages. Its extension gives the default `format`.
        output_dir: Or else a folder, which gets a file for each source.
        model: The default is the built-in one.
        options: Those of `read`, and `format`, `pages="1-3,7"`, `mark_rejects`, `jobs`, `debug` and `resume`.
            `transcript` is a file or a folder of corrected text, or True for NAME.gt.txt beside each source.
    """
    target = output_dir if output is None else output
    if target is None or None not in (output, output_dir):
        raise ValueError("give output or output_dir")
    native = model._native if model else None
    return warned(_native.read_batch(paths_of(sources), target, output is None, native, options))


def adapt(sources: Paths, model: Model | None = None, **options: Any) -> Model:
    """A model with more trees, trained on these pages' own surer glyphs. They need no transcript.

    The options are those of `read`, and `pages` and `jobs`.
    """
    return Model(warned(_native.adapt(paths_of(sources), model._native if model else None, options)))

"""Turns trained decision trees into a small, verified FPGA core, and reads print.

model = glyphwalk.convert(estimator)
small = model.quantize("u8", calibrate=X, max_loss=0.5)
small.generate("rtl", backend="unrolled")
small.verify(X)
"""

from ._check import ConversionError
from ._convert import convert
from ._model import Model, VerificationError, load
from ._native import __version__
from ._reading import Glyph, Page, Reading, adapt, read, read_batch
from ._report import Report
from ._training import train
from ._warnings import GlyphwalkWarning

__all__ = [
    "ConversionError",
    "Glyph",
    "GlyphwalkWarning",
    "Model",
    "Page",
    "Reading",
    "Report",
    "VerificationError",
    "__version__",
    "adapt",
    "convert",
    "load",
    "read",
    "read_batch",
    "train",
]

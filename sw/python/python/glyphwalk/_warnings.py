"""The package's warnings."""

from __future__ import annotations

import os
import sys
import warnings
from types import FrameType


class GlyphwalkWarning(UserWarning):
    """A result is doubtful, or an input could be read in two ways."""


def warn_of(messages: list[str]) -> None:
    """Each warning names the line that called into the package."""
    frame: FrameType | None = sys._getframe()
    depth = 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, depth = frame.f_back, depth + 1
    for message in messages:
        warnings.warn(message, GlyphwalkWarning, stacklevel=depth)

"""A line that tells how far a long job has come."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Gives a function that shows a line in place of the last, in a terminal or a notebook. It is cleared at the end."""
    width = 0

    def show(line: str) -> None:
        nonlocal width
        print(f"\r{line:{width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        width = len(line)

    try:
        yield show
    finally:
        show("")

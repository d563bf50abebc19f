"""Figures that print well in a terminal and in a notebook."""

from __future__ import annotations

import html
from collections.abc import Iterator, Mapping
from typing import Any

LONGEST_LIST = 12
"""Longer lists are shown cut, so that a report of 784 features still fits on a screen."""


class Report(Mapping[str, Any]):
    """The keys of the same command's `--json`. Each is an attribute too: `report.luts` is `report["luts"]`."""

    def __init__(self, title: str, figures: dict[str, Any]) -> None:
        self._title, self._figures = title, figures

    def __getitem__(self, key: str) -> Any:
        return self._figures[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._figures:
            raise AttributeError(key)
        return self._figures[key]

    def __repr__(self) -> str:
        rows = list(_rows("", self._figures))
        width = max((len(name) for name, _ in rows), default=0)
        return "\n".join([self._title, *(f"  {name:{width}}  {value}" for name, value in rows)])

    def _repr_html_(self) -> str:
        cell = '<td style="text-align: left">'
        rows = [f"<tr>{cell}{html.escape(name)}{cell}{html.escape(value)}" for name, value in _rows("", self._figures)]
        return f"<table><caption>{html.escape(self._title)}</caption>{''.join(rows)}</table>"


def _rows(name: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _rows(f"{name} {key.replace('_', ' ')}".strip(), inner)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        yield from ((name, _shown(inner)) for inner in value[:LONGEST_LIST])
        if len(value) > LONGEST_LIST:
            yield name, f"and {len(value) - LONGEST_LIST} more"
    elif value is not None and value != []:
        yield name, _shown(value)


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_shown(inner)}" for key, inner in value.items() if inner is not None)
    if isinstance(value, list):
        return ", ".join(map(_shown, value[:LONGEST_LIST])) + (", ..." if len(value) > LONGEST_LIST else "")
    return f"{value:.6g}" if isinstance(value, float) else str(value)

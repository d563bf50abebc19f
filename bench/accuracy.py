"""Counts the character errors of glyphwalk, Tesseract, Ocrad and RapidOCR, and prints the table of docs/accuracy.md.

DATA holds pages/SET/{train,test}, books/{train,test} and screens/test, with NAME.gt.txt beside each page.
"""

import argparse
import re
import tempfile
import unicodedata
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from harness import GLYPHWALK, TESSERACT_LANGUAGES, run, table
from rapidfuzz.distance import Levenshtein

TO_ASCII = str.maketrans("\u2018\u2019\u201c\u201d\u2013\u2014", "''\"\"--")
RULE = re.compile(r"([-=*_.] ?){3,}")
BOX = re.compile("[\u2500-\u259f]")
BROKEN = re.compile(r"(?<=\w)- *\n\s*(?=[a-z])")


def plain(text: str, name: str) -> str:
    """Drops what a set's transcripts do not keep: boxes, a receipt's case and rules, and a book's broken words."""
    text = BOX.sub(" ", unicodedata.normalize("NFC", text).translate(TO_ASCII))
    text = BROKEN.sub("", text) if name == "books" else text
    return " ".join((RULE.sub(" ", text.upper()) if "receipt" in name else text).split())


def transcripts(folder: Path) -> dict[Path, str]:
    pages = sorted(page for page in (folder / "test").iterdir() if page.suffix != ".txt")
    return {page: plain(page.with_suffix(".gt.txt").read_text(), folder.name) for page in pages}


def errors(folder: Path, read: Callable[[Path], str]) -> int:
    pairs = ((truth, plain(read(page), folder.name)) for page, truth in transcripts(folder).items())
    return sum(Levenshtein.distance(*pair) for pair in pairs)


def tesseract(folder: Path) -> int:
    """With the set's language, and the best of three page segmentation modes."""

    def in_mode(mode: str) -> int:
        options = ["-", "--psm", mode, "-l", TESSERACT_LANGUAGES.get(folder.name, "eng")]
        return errors(folder, lambda page: run(["tesseract", page, *options]).output)

    return min(map(in_mode, "346"))


def ocrad(folder: Path) -> int:
    """It cannot read JPEG."""

    def read(page: Path) -> str:
        with tempfile.NamedTemporaryFile(suffix=".pgm") as grey:
            run(["convert", page, "-colorspace", "Gray", grey.name])
            return run(["ocrad", "--format=utf8", grey.name]).output

    return errors(folder, read)


@cache
def rapidocr_engine() -> Any:
    from rapidocr import RapidOCR

    return RapidOCR(params={"Global.log_level": "error"})


def rapidocr_text(page: Path) -> str:
    """RapidOCR finds phrases. A phrase starts a new line if, once the page's tilt is undone, it lies half its height lower."""
    result = rapidocr_engine()(page, use_cls=False)
    if result.boxes is None:
        return ""
    corners = np.asarray(result.boxes)
    tops = corners[:, 1] - corners[:, 0]
    long = tops[:, 0] >= np.quantile(tops[:, 0], 2 / 3)
    centres = corners.mean(axis=1)
    levels = centres[:, 1] - np.median(tops[long, 1] / tops[long, 0]) * centres[:, 0]
    lines, line_level = np.zeros(len(levels)), -np.inf
    for phrase in np.argsort(levels):
        if levels[phrase] - line_level > (corners[phrase, 3, 1] - corners[phrase, 0, 1]) / 2:
            line_level = levels[phrase]
        lines[phrase] = line_level
    return " ".join(result.txts[phrase] for phrase in np.lexsort((centres[:, 0], lines)))


def rapidocr(folder: Path) -> int:
    return errors(folder, rapidocr_text)


def builtin(folder: Path, *options: str) -> int:
    return errors(folder, lambda page: run([GLYPHWALK, "read", page, *options], cores=2).output)


def adapted(folder: Path) -> int:
    return builtin(folder, "--adapt")


def trained(folder: Path) -> int:
    """A set without training pages counts with the built-in model."""
    if not (folder / "train").is_dir():
        return builtin(folder)
    with tempfile.TemporaryDirectory() as scratch:
        run([GLYPHWALK, "train", "--pages", folder / "train", "-o", f"{scratch}/set.gwm"], cores=2)
        return builtin(folder, "-m", f"{scratch}/set.gwm")


def main() -> None:
    readers: list[Callable[[Path], int]] = [tesseract, ocrad, rapidocr, builtin, adapted, trained]
    by_name = {reader.__name__: reader for reader in readers}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=list(by_name), default=list(by_name))
    arguments = parser.parse_args()

    def count(folder: Path) -> list[int]:
        return [sum(map(len, transcripts(folder).values())), *(by_name[name](folder) for name in arguments.only)]

    counts = {folder.name: count(folder) for folder in sorted(arguments.data.glob("pages/*"))}
    counts["All, pooled"] = [sum(column) for column in zip(*counts.values(), strict=True)]
    counts |= {name: count(arguments.data / name) for name in ("books", "screens")}
    rows = [[name, f"{size:,}", *(f"{n / size:.2%}" for n in wrong)] for name, (size, *wrong) in counts.items()]
    table(["Set", "Characters", *arguments.only], rows)


if __name__ == "__main__":
    main()

"""Synthetic pages of the kinds that are hard to read, each with its transcript.

    hard_pages.py FOLDER [--seed N] [--unseen]

The search's weights are fitted on seed 1. With `--unseen` the faces are ones that neither they nor the built-in model know.
"""

import argparse
import base64
import random
import re
import textwrap
from collections.abc import Callable
from pathlib import Path
from pydoc_data.topics import topics

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

# Fixed-pitch outlines, bitmaps with their heights, and proportional faces. They are in Debian's fonts-liberation2,
# fonts-dejavu-core, fonts-noto-mono, xfonts-base and xfonts-terminus; and in fonts-hack, fonts-freefont-ttf,
# fonts-paratype, fonts-lato and fonts-cardo.
SEEN = (
    ["LiberationMono-Regular.ttf", "DejaVuSansMono.ttf", "LiberationMono-Bold.ttf", "NotoSansMono-Regular.ttf"],
    [("9x15.pcf.gz", 15), ("7x14.pcf.gz", 14), ("ter-u16n_unicode.pcf.gz", 16), ("8x13B.pcf.gz", 13)],
    ["LiberationSerif-Regular.ttf", "LiberationSans-Regular.ttf", "DejaVuSerif.ttf"],
)
UNSEEN = (
    ["Hack-Regular.ttf", "FreeMonoBold.ttf", "PTM55F.ttf", "FreeMono.ttf"],
    [("9x18.pcf.gz", 18), ("7x13.pcf.gz", 13), ("ter-u20b_unicode.pcf.gz", 20), ("9x18B.pcf.gz", 18)],
    ["PTF55F.ttf", "Lato-Regular.ttf", "Cardo104s.ttf"],
)
PROSE = [
    text
    for text in re.split(r"\n\n", " ".join(topics.values()))
    if re.fullmatch(r"[A-Z][\w\s,.;:()-]{200,}", text, re.ASCII)
]
CENTRAL = "přišla děkujeme čtvrtek může být żółty książki proszę środę hétfőn műhely előtt köszönöm şi ţară și ľudia večer ďalší"
OPERATIONS = ["MOVE", "MOVEM", "JRST", "SKIPN", "PUSHJ", "POPJ", "CAIE", "LDA", "STA", "BNE", "HRRZ", "SETZM", "AOJA"]

Colour = tuple[int, int, int]
Page = tuple[Image.Image, str]
WHITE: Colour = (250, 250, 250)
BLACK: Colour = (20, 20, 20)


class Maker:
    """Each method that returns a `Page` is one kind."""

    def __init__(self, seed: str, unseen: bool) -> None:
        self.random = random.Random(seed)
        self.noise = np.random.default_rng(self.random.getrandbits(32))
        self.outlines, self.bitmaps, self.books = UNSEEN if unseen else SEEN

    def font(self, name: str, size: int) -> ImageFont.FreeTypeFont:
        return ImageFont.truetype(
            next(Path("/usr/share/fonts").rglob(name)), size, layout_engine=ImageFont.Layout.BASIC
        )

    def mono(self, least: int = 24, most: int = 38) -> ImageFont.FreeTypeFont:
        return self.font(self.random.choice(self.outlines), self.random.randint(least, most))

    def prose(self, width: int, lines: int) -> list[str]:
        return textwrap.wrap(" ".join(" ".join(self.random.sample(PROSE, 8)).split()), width)[:lines]

    def word(self) -> str:
        return str(self.random.choice(re.findall("[a-z]{4,9}", self.random.choice(PROSE))))

    def listing(self, lines: int) -> list[str]:
        def line(number: int) -> str:
            operand = self.word().upper()[:6] + self.random.choice(["", ",X", "+1", "(T)", ",@B", "-2"])
            remark = ";" + " ".join(self.word().upper() for _ in range(3)) if self.random.random() < 0.6 else ""
            return f"{number + 1:03}  {self.random.choice(OPERATIONS):6}{operand:11}{remark}".rstrip()

        return [line(number) for number in range(lines)]

    def typed(
        self,
        lines: list[str],
        font: ImageFont.FreeTypeFont,
        spacing: float = 1.5,
        paper: Colour = WHITE,
        ink: Callable[[int, int], Colour] = lambda row, column: BLACK,
        lift: Callable[[int, int], float] = lambda row, column: 0,
        margin: int = 3,
    ) -> Image.Image:
        pitch, step = font.getlength("0"), round(spacing * font.size)
        size = (round((max(map(len, lines)) + 2 * margin) * pitch), len(lines) * step + round(2 * margin * pitch))
        page = Image.new("RGB", size, paper)
        for row, line in enumerate(lines):
            for column, letter in enumerate(line):
                place = ((column + margin) * pitch, round(margin * pitch + row * step - lift(row, column) * font.size))
                ImageDraw.Draw(page).text(place, letter, ink(row, column), font)
        return page

    def scanned(self, page: Image.Image, blur: float = 0.7, grain: float = 4, tilt: float = 0.8) -> Image.Image:
        turned = page.rotate(
            self.random.uniform(-tilt, tilt), Image.Resampling.BICUBIC, fillcolor=page.getpixel((0, 0))
        )
        levels = np.asarray(turned.convert("L").filter(ImageFilter.GaussianBlur(blur)), float)
        return Image.fromarray((levels + self.noise.normal(0, grain, levels.shape)).clip(0, 255).astype(np.uint8))

    def plain(self, lines: list[str]) -> Page:
        return self.scanned(self.typed(lines, self.mono())), "\n".join(lines)

    def screen(
        self, lines: list[str], paper: Colour = (0, 0, 0), colours: tuple[Colour, ...] = ((200, 200, 200),)
    ) -> Page:
        font = self.font(*self.random.choice(self.bitmaps)) if self.random.random() < 0.65 else self.mono(13, 19)
        picked = [[self.random.choice(colours) for _ in line.split(" ")] for line in lines]
        spacing = sum(font.getmetrics()) / font.size
        return self.typed(
            lines, font, spacing, paper, lambda row, at: picked[row][lines[row][:at].count(" ")], margin=0
        ), "\n".join(lines)

    def arrows(self) -> Page:
        return self.plain([f"{row}0 LET {self.word().upper()}←{self.word().upper()}↑{row}+B" for row in range(1, 9)])

    def fractions(self) -> Page:
        return self.plain(
            [
                f"{self.word().title():10}{self.random.randint(1, 99):3}{self.random.choice('¼½¾')} feet"
                for _ in range(8)
            ]
        )

    def digit_grid(self) -> Page:
        return self.plain(
            ["   ".join(self.random.choices("0123456789", k=5)) if row % 2 == 0 else "" for row in range(9)]
        )

    def leaders(self) -> Page:
        return self.plain([f"{self.word().title() + ' ':.<38} {7 * row + 4:3}" for row in range(8)])

    def tax_letters(self) -> Page:
        return self.plain(
            [
                f"{self.word().title():16}{self.random.uniform(0, 40):6.2f} {self.random.choice('ABSZ*')}"
                for _ in range(9)
            ]
        )

    def star_rule(self) -> Page:
        return self.plain(["*" * 44, *self.listing(6), self.random.choice("=-*#") * 44])

    def base64(self) -> Page:
        return self.plain(textwrap.wrap(base64.b64encode(self.random.randbytes(330)).decode(), 55))

    def central_european(self) -> Page:
        return self.plain([" ".join(self.random.sample(CENTRAL.split(), 5)) for _ in range(7)])

    def console(self) -> Page:
        stamps = [
            self.random.choice(["[  OK  ]", "[FAILED]", f"[{self.random.uniform(0, 999):11.6f}]"]) for _ in range(14)
        ]
        lines = [
            f"{stamp} {self.word()}_{self.word()}: /dev/sd{self.random.choice('abl')}1 is {self.word()}."
            for stamp in stamps
        ]
        return self.screen(lines, colours=((200, 200, 200), (255, 255, 255), (0, 0, 238), (205, 0, 0), (0, 205, 0)))

    def source_code(self) -> Page:
        source = Path(self.random.choice([textwrap, base64, argparse]).__file__ or "").read_text().splitlines()
        start = self.random.randrange(len(source) - 30)
        lines = [f"{row + 1:3} {line[:80]}".rstrip() for row, line in enumerate(source[start : start + 24])]
        return self.screen(lines, (40, 44, 52), ((200, 200, 200), (92, 99, 112), (198, 120, 221)))

    def hex_dump(self) -> Page:
        rows = [self.random.randbytes(12) for _ in range(14)]
        shown = ["".join(chr(byte) if 32 < byte < 127 else "." for byte in row) for row in rows]
        return self.screen(
            [f"{12 * at:06x}  {row.hex(' ')}  |{text}|" for at, (row, text) in enumerate(zip(rows, shown))]
        )

    def setup_screen(self) -> Page:
        fields = [f"│ {self.word().title():14}│ [{self.word().title() + ']':12}│" for _ in range(8)]
        lines = [
            f"┌{'─' * 15}┬{'─' * 14}┐",
            *fields,
            f"└{'─' * 15}┴{'─' * 14}┘",
            "",
            f" F1: {self.word():10} Esc: Quit",
        ]
        page, text = self.screen(lines, (0, 0, 170))
        bar = (0, page.height - page.height // len(lines), page.width, page.height)
        page.paste(page.crop(bar).convert("L").point(lambda level: 200 - level).convert("RGB"), bar)
        return page, text

    def small_terminal(self) -> Page:
        lines = self.prose(50, 12)
        return self.typed(lines, self.mono(10, 11), 1.3, (24, 24, 24), lambda row, column: (220, 220, 220)), "\n".join(
            lines
        )

    def filmed_screen(self) -> Page:
        page, text = self.screen(
            [" ".join(f"{byte:03}" for byte in self.random.randbytes(9)) for _ in range(9)], (50, 50, 50)
        )
        large = np.asarray(
            page.convert("L").resize((page.width * 2, round(page.height * 2.8)), Image.Resampling.BILINEAR), float
        )
        bar = 1 - 0.5 * np.exp(-(((np.arange(len(large)) / len(large) - self.random.random()) / 0.12) ** 2))
        return self.scanned(
            Image.fromarray(np.pad(large * bar[:, None], 40, constant_values=50).astype(np.uint8)), 0.9, 3
        ), text

    def drum_printer(self) -> Page:
        lines, lifts = self.listing(12), self.noise.normal(0, 0.06, 80)
        return self.scanned(
            self.typed(lines, self.mono(), 1.2, lift=lambda row, at: lifts[at] + self.random.gauss(0, 0.02))
        ), "\n".join(lines)

    def half_line_figures(self) -> Page:
        lines = [f"{self.word()} H2SO4 {self.word()}{self.random.randint(3, 39)} {self.word()}" for _ in range(7)]
        page = self.typed(
            lines,
            self.mono(),
            1.9,
            lift=lambda row, at: lines[row][at].isdigit() * (-0.4 if at < lines[row].index("4") + 1 else 0.4),
        )
        return self.scanned(page), "\n".join(lines)

    def fanfold(self) -> Page:
        lines, strength = self.listing(26), self.noise.uniform(0.5, 1, 80)

        def ink(row: int, column: int) -> Colour:
            level = round(205 - 150 * strength[column] * self.random.uniform(0.8, 1))
            return (level, level, level)

        page = self.typed(lines, self.mono(20, 28), 1.25, (205, 205, 205), ink, margin=8)
        for y in range(20, page.height, 47):
            ImageDraw.Draw(page).line((0, y, page.width, y), (185, 185, 185))
            ImageDraw.Draw(page).ellipse((20, y, 40, y + 20), BLACK)
        levels, across = (
            np.asarray(page.convert("L"), float),
            (np.arange(page.width) / page.width - self.random.uniform(0.3, 0.7)) / 0.07,
        )
        rows = np.arange(page.height)
        creased = [
            np.interp(rows - 11 * np.tanh(x), rows, column) * (1 - 0.35 * np.exp(-x * x))
            for x, column in zip(across, levels.T)
        ]
        return self.scanned(Image.fromarray(np.array(creased).T.astype(np.uint8)), tilt=2), "\n".join(lines)

    def heavy_listing(self) -> Page:
        lines = self.listing(12)
        page = self.scanned(self.typed(lines, self.mono(36, 46), 1.3), 2.2)
        return page.point(lambda level: 255 * (level > 205)), "\n".join(lines)

    def microfilm(self) -> Page:
        lines = self.prose(44, 10)
        page = self.typed(lines, self.mono(), 1.4, (45, 45, 45), lambda row, column: (215, 215, 215))
        for y in self.random.sample(range(page.height), 6):
            ImageDraw.Draw(page).line(
                (0, y, page.width, y + self.random.randint(-5, 5)), (190, 190, 190), self.random.randint(1, 2)
            )
        return self.scanned(page, 1.0, 9), "\n".join(lines)

    def ruled_table(self) -> Page:
        lines = [
            f"{self.word().title():10}{self.random.randint(1, 999):4} {self.random.uniform(0, 999):7.2f} {self.word():10}"
            for _ in range(9)
        ]
        font = self.mono()
        page, pitch = self.typed(lines, font), font.getlength("0")
        rows = [3 * pitch + (row * 1.5 - self.random.choice([0.2, 0.35])) * font.size for row in range(10)]
        for y in rows:
            ImageDraw.Draw(page).line((2.8 * pitch, y, 36 * pitch, y), BLACK, 2)
        for x in (2.8, 13.5, 17.2, 25.8, 36):
            ImageDraw.Draw(page).line((x * pitch, rows[0], x * pitch, rows[-1]), BLACK, 2)
        return self.scanned(page), "\n".join(lines)

    def dotted_form(self) -> Page:
        lines, font = (
            [f"{self.word().title()} {self.word()} {self.random.randint(100, 999)}" for _ in range(7)],
            self.mono(),
        )
        page, depth = (
            self.typed([line.ljust(36) for line in lines], font, 2.2),
            self.random.uniform(0, 0.15) * font.size,
        )
        for row in range(len(lines)):
            y = 3 * font.getlength("0") + row * round(2.2 * font.size) + font.getmetrics()[0] + depth
            for x in range(20, page.width - 20, round(0.3 * font.size)):
                ImageDraw.Draw(page).ellipse((x, y - 1, x + 2, y + 1), BLACK)
        return self.scanned(page), "\n".join(lines)

    def struck_out(self) -> Page:
        lines, font = self.prose(40, 8), self.mono()
        struck = [
            self.random.choice(re.findall(r"\b[a-z]{3,}\b", line) or ["?"]) if row % 2 else "?"
            for row, line in enumerate(lines)
        ]
        over = [
            "".join(("x" if part == word else " ") * len(part) for part in re.split(r"(\W)", line))
            for line, word in zip(lines, struck)
        ]
        page = np.minimum(np.asarray(self.typed(lines, font)), np.asarray(self.typed(over, font)))
        kept = ["".join(" " if mark == "x" else letter for letter, mark in zip(*pair)) for pair in zip(lines, over)]
        return self.scanned(Image.fromarray(page)), "\n".join(kept)

    def soiled(self) -> Page:
        lines, font = self.prose(46, 9), self.mono()
        page = self.typed(lines, font, 2.0, margin=9)
        back = self.typed(self.prose(46, 11), font, 1.7, ink=lambda row, column: (205, 205, 205), margin=9).resize(
            page.size
        )
        page = Image.fromarray(
            np.minimum(np.asarray(page), np.asarray(back.filter(ImageFilter.GaussianBlur(1)))[:, ::-1])
        )
        for _ in range(120):
            x, y, size = (
                self.random.randrange(page.width),
                self.random.randrange(page.height),
                self.random.choice([1, 1, 2, 2, 3]),
            )
            ImageDraw.Draw(page).ellipse((x, y, x + size, y + size), BLACK)
        pen = np.cumsum(self.noise.normal((1.5, 0), 6, (300, 2)), axis=0) * (1, 0.3) + (200, page.height - 60)
        for stroke in np.array_split(pen, 12):
            ImageDraw.Draw(page).line([tuple(point) for point in stroke], BLACK, 2, "curve")
        return self.scanned(page), "\n".join(lines)

    def set_in_type(
        self, page: Image.Image, lines: list[str], corner: tuple[int, int], font: ImageFont.FreeTypeFont
    ) -> None:
        ImageDraw.Draw(page).multiline_text(corner, "\n".join(lines), BLACK, font, spacing=0.3 * font.size)

    def letterhead(self) -> Page:
        head = [
            f"{self.word().title()} & {self.word().title()} Works",
            f"Makers of {self.word()} and {self.word()} since 19{self.random.randint(10, 99)}",
        ]
        lines = self.prose(44, 8)
        page = self.typed([""] * 5 + lines, self.mono(28, 32))
        for line, top, size in zip(head, (40, 130), (self.random.randint(46, 64), self.random.randint(20, 26))):
            self.set_in_type(page, [line], (130, top), self.font(self.random.choice(self.books), size))
        return self.scanned(page), "\n".join(head + lines)

    def magazine(self) -> Page:
        font, columns = (
            self.font(self.random.choice(self.books), self.random.randint(26, 38)),
            [self.prose(38, 12) for _ in range(2)],
        )
        width = round(max(font.getlength(line) for line in columns[0]) + 1.5 * font.size)
        page = Image.new("RGB", (2 * width + 200, round(19 * font.size) + 150), WHITE)
        for index, lines in enumerate(columns):
            self.set_in_type(page, lines, (70 + index * width, 70), font)
        return self.scanned(page), "\n".join(columns[0] + columns[1])

    def two_listings(self) -> Page:
        font, columns = self.mono(), [self.listing(14) for _ in range(2)]
        left, right = (self.typed(lines, font, 1.25) for lines in columns)
        page = Image.new("RGB", (left.width + right.width + 20, left.height + 30), WHITE)
        page.paste(left)
        page.paste(right, (left.width + self.random.randint(0, 20), self.random.randint(8, 22)))
        return self.scanned(page), "\n".join(columns[0] + columns[1])


KINDS = [name for name, method in vars(Maker).items() if getattr(method, "__annotations__", None) == {"return": Page}]


def write(folder: Path, seed: int, unseen: bool, copies: int = 2) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in (f"{kind}-{copy}" for kind in KINDS for copy in range(copies)):
        page, text = getattr(Maker(f"{seed} {name}", unseen), name.split("-")[0])()
        page.save(folder / f"{name}.png")
        (folder / f"{name}.gt.txt").write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--unseen", action="store_true")
    given = parser.parse_args()
    write(given.folder, given.seed, given.unseen)

"""Reads screens through the simulated video core beside Tesseract, and routes the core for 1080p and for an iCE40 UP5K."""

from functools import cache
from pathlib import Path

from harness import GLYPHWALK, Command, median_route, millions, mono_font, report, run, run_parts, table
from rapidfuzz.distance import Levenshtein

X_FONTS = Path("/usr/share/fonts/X11/misc")
CONSOLE_FONT = "/usr/share/consolefonts/Uni2-VGA16.psf.gz"
BOX_DRAWING = dict.fromkeys(range(0x2500, 0x25A0), " ")
# ImageMagick's options. Its Gaussian noise has a deviation of about 20 levels, before it is attenuated.
FAULTS = {
    "A pixel right and down": "-roll +1+1",
    "A pixel left and up": "-roll -1-1",
    "Noise of 5 levels": "-attenuate 0.25 +noise Gaussian",
    "Scaled to 125% and back": "-filter Triangle -resize 125% -resize 80%",
}
# Each model's name, its characters, its nodes a tree, and the widest picture for which the block RAMs suffice.
UP5K = [("ASCII", "".join(map(chr, range(33, 127))), 256, 215), ("digits", "0123456789.-", 128, 343)]


def fonts() -> dict[str, str | Path]:
    """By the FACE-CELL that ends a screen's name."""
    return {
        "terminus16-8x16": X_FONTS / "ter-u16b_unicode.pcf.gz",
        "fixed20-10x20": X_FONTS / "10x20.pcf.gz",
        "dejavu-10x21": mono_font(),
    }


def train(font: str | Path, cell: str, model: Path, *more: str) -> Path:
    run([GLYPHWALK, "train", "--font", font, "--cell", cell, "-o", model, *more], cores=2)
    return model


def fold(text: str) -> str:
    """Tesseract keeps neither columns nor box drawing, so neither side is marked on them."""
    return " ".join(text.translate(BOX_DRAWING).split())


@cache
def model_of(face: str, scratch: Path) -> Path:
    return train(fonts()[face], face.split("-")[1], scratch / f"{face}.gwm")


def truth_of(picture: Path) -> str:
    return fold(picture.with_suffix(".gt.txt").read_text())


def screens(data: Path, scratch: Path) -> None:
    rows = []
    for face in fonts():
        pictures = sorted(data.glob(f"screens/test/*-{face}.png"))
        core: Command = ["-m", model_of(face, scratch), "--video", "1280x720", "--pixels-per-beat", "2"]
        characters = ours = theirs = 0
        for picture in pictures:
            truth = truth_of(picture)
            read = run([GLYPHWALK, "read", picture, *core, "--engine", "verilator", "--mark-rejects"], cores=2)
            characters += len(truth)
            ours += Levenshtein.distance(truth, fold(read.output))
            theirs += Levenshtein.distance(truth, fold(run(["tesseract", picture, "-", "--psm", "6"]).output))
        verified = report("verify", *pictures, *core)
        errors = [f"{count / characters:.2%}" for count in (ours, theirs)]
        rows.append([face, f"{characters:,}", *errors, str(verified["mismatches"]), str(verified["source_stalls"])])
    table(["Face", "Characters", "Errors and rejects", "Tesseract's errors", "Mismatches", "Stalls"], rows)


def faults(data: Path, scratch: Path) -> None:
    """In software, which the core equals."""
    rows = []
    for fault, options in FAULTS.items():
        rates = []
        for face in fonts():
            characters = errors = marked = 0
            for picture in data.glob(f"screens/test/*-{face}.png"):
                run(["convert", picture, "-grayscale", "Rec601Luma", "-seed", "1", *options.split(), scratch / "a.pgm"])
                truth = truth_of(picture)
                read: Command = [GLYPHWALK, "read", scratch / "a.pgm", "-m", model_of(face, scratch)]
                characters += len(truth)
                errors += Levenshtein.distance(truth, fold(run(read).output))
                marked += Levenshtein.distance(truth, fold(run([*read, "--mark-rejects"]).output))
            rates.append(f"{errors / characters:.2%} ({marked / characters:.2%})")
        rows.append([fault, *rates])
    table(["Errors (with rejects as errors)", *fonts()], rows)


def route(name: str, model: Path, options: str, seeds: int = 1) -> list[str]:
    core = median_route("-m", model, *options.split(), seeds=seeds)
    size = [f"{core[key]:,}" for key in ("luts", "flip_flops", "block_rams")]
    delay = f"{core['latency_cycles']:,} clocks, {core['latency_ns'] / 1000:.0f} µs"
    return [name, f"`{options}`", *size, f"{core['fmax_mhz']:.1f}", millions(core["pixels_per_second"]), delay]


HEADINGS = ["Model", "Options", "LUTs", "Flip-flops", "Block RAMs", "MHz", "Pixels a second", "Delay"]


def full_hd(_data: Path, scratch: Path) -> None:
    options = "--video 1920x1080 --pixels-per-beat 2 --device ecp5-25f"
    vga, dejavu = train(CONSOLE_FONT, "8x16", scratch / "vga.gwm"), model_of("dejavu-10x21", scratch)
    table(HEADINGS, [route("VGA, 8x16", vga, options, seeds=3), route("DejaVu Sans Mono, 10x21", dejavu, options)])


def up5k(_data: Path, scratch: Path) -> None:
    rows = []
    for name, charset, nodes, width in UP5K:
        model = train(
            CONSOLE_FONT, "8x16", scratch / "small.gwm", "--charset", charset, "--trees=2", f"--nodes={nodes}"
        )
        rows.append(route(f"VGA, 8x16, {name}, 2x{nodes} nodes", model, f"--video {width}x4096 --device up5k"))
    table(HEADINGS, rows)


if __name__ == "__main__":
    run_parts(__doc__, screens, faults, full_hd, up5k)

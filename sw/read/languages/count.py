"""Regenerates the letter statistics beside this file. It needs Cargo and Python's brotli package.

The counts come from Peter M. Stahl's lingua language models 1.2.0, which are under Apache-2.0.
Each table is a hash table of letter sequences, laid out as src/context/language.rs reads it.
"""

import json
import math
import struct
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import brotli

LATIN = "abcdefghijklmnopqrstuvwxyz"
CYRILLIC = "абвгдежзиклмнопрстуфхцчш"
# For each language: lingua's name for it, its letters, and the base-2 logarithm of its table's slots.
LANGUAGES = {
    "bg": ("bulgarian", CYRILLIC + "йщъьюя", 14),
    "cs": ("czech", LATIN + "áčďéěíňóřšťúůýžäöü", 15),
    "da": ("danish", LATIN + "åæøé", 14),
    "de": ("german", LATIN + "äöüßé", 15),
    "en": ("english", LATIN + "é", 15),
    "es": ("spanish", LATIN + "áéíñóúü", 15),
    "et": ("estonian", LATIN + "äõöüšž", 14),
    "fi": ("finnish", LATIN + "åäöšž", 14),
    "fr": ("french", LATIN + "àâæçèéêëîïôœùûüÿ", 15),
    "hr": ("croatian", LATIN + "čćđšž", 14),
    "hu": ("hungarian", LATIN + "áéíóöőúüű", 14),
    "is": ("icelandic", LATIN + "áæðéíóöúýþ", 14),
    "it": ("italian", LATIN + "àèéìíòóùú", 15),
    "lt": ("lithuanian", LATIN + "ąčėęįšūųž", 14),
    "lv": ("latvian", LATIN + "āčēģīķļņšūž", 14),
    "nb": ("bokmal", LATIN + "åæøé", 14),
    "nl": ("dutch", LATIN + "áèéëíïóöü", 15),
    "pl": ("polish", LATIN + "ąćęłńóśźż", 14),
    "pt": ("portuguese", LATIN + "àáâãçéêíóôõúü", 15),
    "ro": ("romanian", LATIN + "ăâîșțşţ", 14),
    "ru": ("russian", CYRILLIC + "ёйщъыьэюя", 15),
    "sk": ("slovak", LATIN + "áäčďéíĺľňóôŕšťúýž", 14),
    "sl": ("slovene", LATIN + "čćšž", 14),
    "sr": ("serbian", CYRILLIC + "ђјљњћџ", 14),
    "sv": ("swedish", LATIN + "åäöé", 14),
    "tr": ("turkish", LATIN + "âçğıîöşûü", 14),
    "uk": ("ukrainian", CYRILLIC + "ґєіїйщьюя", 14),
}
# Much Romanian text has cedillas where commas belong.
RESPELT = {"ro": str.maketrans("şţ", "șț")}
ORDERS = ["uni", "bi", "tri", "quadri", "five"]
LETTER_BITS = 11
# The share of a table's slots that is used. Linear probing slows down in fuller tables.
LOAD = 0.67
# Sequences seen less often than this, in about a million sentences, are mostly slips and foreign names.
RAREST = 6
# Counts are raised to this power, since rare words are the ones that get misread. Set by hand.
FLATTENING = 0.8
# The weight that a context leaves to its shorter one, for each letter seen after it. Set by hand.
DISCOUNT = 2.0


def fetch(names: list[str]) -> dict[str, Path]:
    """Has Cargo download the languages' crates, and returns the folder of each one's counts."""
    crates = {name: f"lingua-{name}-language-model" for name in names}
    with tempfile.TemporaryDirectory() as folder:
        manifest = Path(folder, "Cargo.toml")
        wanted = "".join(f'{crate} = "=1.2.0"\n' for crate in crates.values())
        manifest.write_text(f'[package]\nname = "counts"\n[lib]\npath = "lib.rs"\n[dependencies]\n{wanted}')
        command = ["cargo", "metadata", "--quiet", "--format-version=1", f"--manifest-path={manifest}"]
        packages = json.loads(subprocess.check_output(command))["packages"]
    folders = {package["name"]: Path(package["manifest_path"]).parent for package in packages}
    return {name: folders[crate] / "models" for name, crate in crates.items()}


def read_counts(folder: Path) -> dict[str, int]:
    """How often each sequence of one to five letters occurs within words.

    Lingua stores each count as a fraction of the count of the sequence less its last letter.
    """
    counts: dict[str, int] = {}
    for order in ORDERS:
        groups = json.loads(brotli.decompress((folder / f"{order}grams.json.br").read_bytes()))["ngrams"]
        counts.setdefault("", max(int(fraction.split("/")[1]) for fraction in groups))
        for fraction, sequences in groups.items():
            above, below = map(int, fraction.split("/"))
            for sequence in sequences.split():
                counts[sequence] = counts.get(sequence[:-1], 0) * above // below
    del counts[""]
    return counts


def with_word_ends(counts: dict[str, int]) -> dict[str, int]:
    """The counts of each letter or word end with its four symbols before, or as many as its word has.

    A blank stands on both sides of a word. A sequence ends a word as often as no letter follows it,
    and starts one as often as none comes before it.
    """
    short = {sequence: count for sequence, count in counts.items() if len(sequence) < 5 and count >= RAREST}
    starts, ends = Counter(short), Counter(short)
    for sequence, count in counts.items():
        starts[sequence[1:]] -= count
        ends[sequence[:-1]] -= count
    whole = Counter({sequence: starts[sequence] for sequence in short})
    for sequence in short:
        whole[sequence[:-1]] -= starts[sequence]
    longest = {sequence: count for sequence, count in counts.items() if len(sequence) == 5}
    for sequence in short:
        longest[f" {sequence}"] = starts[sequence]
        if len(sequence) == 4:
            longest[f"{sequence} "] = ends[sequence]
        else:
            longest[f" {sequence} "] = whole[sequence]
    return {sequence: count for sequence, count in longest.items() if count >= RAREST}


def weigh(counts: dict[str, int], code: str) -> dict[str, dict[str, float]]:
    """For each context, the weight of each letter that follows it."""
    letters = set(LANGUAGES[code][1] + " ")
    followers: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for sequence, count in counts.items():
        if letters.issuperset(sequence):
            spelt, weight = sequence.translate(RESPELT.get(code, {})), (count / RAREST) ** FLATTENING
            for start in range(len(spelt)):
                followers[spelt[start:-1]][spelt[-1]] += weight
    return followers


def estimate(followers: dict[str, dict[str, float]], entries: int) -> dict[str, float]:
    """The chance of the last letter of each sequence that tells more than its tail does."""
    chances: dict[str, float] = {}
    worth: dict[str, float] = {}
    for context in sorted(followers, key=len):
        reserve = DISCOUNT * len(followers[context])
        total = sum(followers[context].values()) + reserve
        for letter, weight in followers[context].items():
            shorter = chances[context[1:] + letter] if context else 1 / len(followers[context])
            chance = chances[context + letter] = (weight + reserve * shorter) / total
            worth[context + letter] = weight * (0.3 + abs(math.log2(chance / shorter))) if context else math.inf
    kept: set[str] = set()
    for sequence in sorted(worth, key=lambda sequence: (-worth[sequence], sequence)):
        if len(kept) >= entries:
            break
        kept |= {sequence[a:b] for b in range(len(sequence) + 1) for a in range(b)}
    return {sequence: chances[sequence] for sequence in sorted(kept) if sequence in chances}


def fallback_weights(chances: dict[str, float]) -> dict[str, float]:
    """For each context, the factor on the shorter context's chances that makes all add up to 1."""
    left: dict[str, float] = defaultdict(lambda: 1.0)
    left_in_shorter: dict[str, float] = defaultdict(lambda: 1.0)
    for sequence, chance in chances.items():
        if len(sequence) > 1:
            left[sequence[:-1]] -= chance
            left_in_shorter[sequence[:-1]] -= chances[sequence[1:]]
    return {context: max(left[context], 1e-5) / max(left_in_shorter[context], 1e-5) for context in left}


def pack(chances: dict[str, float], slot_bits: int) -> bytes:
    def eighths_of_a_bit(chance: float) -> int:
        return min(255, max(0, round(-8 * math.log2(chance))))

    fallbacks = fallback_weights(chances)
    slots = [(0, 0, 0)] * (1 << slot_bits)
    for sequence in sorted(chances, key=lambda sequence: (len(sequence), -chances[sequence])):
        key = 0
        for letter in sequence:
            key = key << LETTER_BITS | ord(letter)
        hashed = key * 0x9E3779B97F4A7C15 % (1 << 64)
        slot = hashed >> (64 - slot_bits)
        while slots[slot][0]:
            slot = (slot + 1) % len(slots)
        costs = eighths_of_a_bit(chances[sequence]), eighths_of_a_bit(fallbacks.get(sequence, 1.0))
        slots[slot] = ((hashed >> 32) & 0xFFFF | 1, *costs)
    return b"".join(struct.pack("<HBB", *slot) for slot in slots)


def main(codes: list[str]) -> None:
    folders = fetch([LANGUAGES[code][0] for code in codes])
    for code in codes:
        name, _, slot_bits = LANGUAGES[code]
        followers = weigh(with_word_ends(read_counts(folders[name])), code)
        chances = estimate(followers, int(LOAD * (1 << slot_bits)))
        (Path(__file__).parent / f"{code}.bin").write_bytes(pack(chances, slot_bits))


if __name__ == "__main__":
    main(sys.argv[1:] or list(LANGUAGES))

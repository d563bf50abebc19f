"""Regenerates the letter statistics beside this file from the word frequencies of wordfreq 3.1.1.

Each table is a hash table of letter sequences, laid out as src/context/language.rs reads it.
"""

import math
import struct
from collections import Counter, defaultdict
from pathlib import Path

import wordfreq

LANGUAGES = ["de", "en", "es", "fr", "it", "nl", "pt"]
LETTERS = set("abcdefghijklmnopqrstuvwxyzàáâãäåæçèéêëìíîïñòóôõöøœùúûüÿß")
WORDS = 60_000
LONGEST = 5
SLOT_BITS = 15
ENTRIES = 22_000
# Frequencies are flattened, since rare words are the ones that get misread.
FLATTENING = 0.7
DISCOUNT = 2.0


def count(language: str) -> dict[str, Counter[str]]:
    """For each context, the weight of each letter that follows it. A blank stands on both sides of a word."""
    words = [word for word in wordfreq.top_n_list(language, WORDS) if set(word) <= LETTERS]
    rarest = wordfreq.word_frequency(words[-1], language)
    followers: dict[str, Counter[str]] = defaultdict(Counter)
    for word in words:
        weight = round((wordfreq.word_frequency(word, language) / rarest) ** FLATTENING)
        padded = f" {word} "
        for end in range(1, len(padded)):
            for start in range(max(0, end - LONGEST + 1), end + 1):
                followers[padded[start:end]][padded[end]] += weight
    return followers


def estimate(followers: dict[str, Counter[str]]) -> dict[str, float]:
    """The chance of the last letter of each sequence that tells more than its tail does."""
    chances: dict[str, float] = {}
    worth: dict[str, float] = {}
    for context in sorted(followers, key=len):
        reserve = DISCOUNT * len(followers[context])
        total = followers[context].total() + reserve
        for letter, weight in followers[context].items():
            shorter = chances[context[1:] + letter] if context else 1 / len(LETTERS)
            chance = chances[context + letter] = (weight + reserve * shorter) / total
            worth[context + letter] = weight * (0.3 + abs(math.log2(chance / shorter))) if context else math.inf
    kept: set[str] = set()
    for sequence in sorted(worth, key=lambda sequence: (-worth[sequence], sequence)):
        if len(kept) < ENTRIES:
            kept |= {sequence[a:b] for b in range(len(sequence) + 1) for a in range(b)}
    return {sequence: chances[sequence] for sequence in sorted(kept)}


def fallback_weights(chances: dict[str, float]) -> dict[str, float]:
    """For each context, the factor on the shorter context's chances that makes all add up to 1."""
    left: dict[str, float] = defaultdict(lambda: 1.0)
    left_in_shorter: dict[str, float] = defaultdict(lambda: 1.0)
    for sequence, chance in chances.items():
        if len(sequence) > 1:
            left[sequence[:-1]] -= chance
            left_in_shorter[sequence[:-1]] -= chances[sequence[1:]]
    return {context: max(left[context], 1e-5) / max(left_in_shorter[context], 1e-5) for context in left}


def pack(chances: dict[str, float]) -> bytes:
    def eighths_of_a_bit(chance: float) -> int:
        return min(255, max(0, round(-8 * math.log2(chance))))

    fallbacks = fallback_weights(chances)
    slots = [(0, 0, 0)] * (1 << SLOT_BITS)
    for sequence in sorted(chances, key=lambda sequence: (len(sequence), -chances[sequence])):
        key = 0
        for letter in sequence:
            key = key << 9 | ord(letter)
        hashed = key * 0x9E3779B97F4A7C15 % (1 << 64)
        slot = hashed >> (64 - SLOT_BITS)
        while slots[slot][0]:
            slot = (slot + 1) % len(slots)
        costs = eighths_of_a_bit(chances[sequence]), eighths_of_a_bit(fallbacks.get(sequence, 1.0))
        slots[slot] = ((hashed >> 32) & 0xFFFF | 1, *costs)
    return b"".join(struct.pack("<HBB", *slot) for slot in slots)


if __name__ == "__main__":
    for name in LANGUAGES:
        (Path(__file__).parent / f"{name}.bin").write_bytes(pack(estimate(count(name))))

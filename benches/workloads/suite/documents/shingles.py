"""Times a dictionary of shingles in plain Python. Prints the seconds, and the words that the documents share."""

import json
import re
import sys
import time
from collections.abc import Iterator

WORD = re.compile(r"[^\W_]+")

job = json.load(sys.stdin)
least: int = job["least"]


def shingles(words: list[str]) -> Iterator[tuple[str, ...]]:
    return zip(*(words[start:] for start in range(least)), strict=False)


def copied_words(texts: list[str]) -> int:
    """Counts the words, of all the documents, that lie in a shingle that another document has too."""
    documents = [WORD.findall(text.lower()) for text in texts]
    # The one document that has a shingle, or None if several do.
    owner: dict[tuple[str, ...], int | None] = {}
    for number, words in enumerate(documents):
        for shingle in shingles(words):
            if owner.setdefault(shingle, number) != number:
                owner[shingle] = None
    copied = 0
    for words in documents:
        covered = 0
        for start, shingle in enumerate(shingles(words)):
            if owner[shingle] is None:
                copied += start + least - max(start, covered)
                covered = start + least
    return copied


times = []
for _ in range(job["runs"]):
    began = time.perf_counter()
    answer = copied_words(job["texts"])
    times.append(time.perf_counter() - began)
print(sorted(times)[len(times) // 2], answer)

"""Times rapidfuzz on all pairs of two lists of names. Prints the seconds, and the pairs that reach the cutoff."""

import json
import sys
import time

import numpy
from rapidfuzz import fuzz, process

# Rows of the matrix that are held at once.
CHUNK = 2000

job = json.load(sys.stdin)
probes, names = ([name.lower() for name in job[side]] for side in ("probes", "names"))
times = []
for _ in range(job["runs"]):
    seconds, pairs = 0.0, 0
    for first in range(0, len(probes), CHUNK):
        start = time.perf_counter()
        scores = process.cdist(
            probes[first : first + CHUNK],
            names,
            scorer=fuzz.ratio,
            score_cutoff=job["cutoff"],
            dtype=numpy.uint8,
            workers=1,
        )
        seconds += time.perf_counter() - start
        pairs += int(numpy.count_nonzero(scores))
    times.append(seconds)
print(sorted(times)[len(times) // 2], pairs)

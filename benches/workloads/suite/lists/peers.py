"""The peers for matching two lists, each on one thread.

The argument names a function. Its keyword arguments come as JSON on standard input, and its result is printed as JSON.
"""

import json
import sys
from statistics import median
from time import perf_counter

import numpy
from rapidfuzz import fuzz, process, utils
from sklearn.feature_extraction.text import TfidfVectorizer
from sparse_dot_topn import sp_matmul_topn

# Rows of rapidfuzz's matrix that are held at once.
CHUNK = 2000


def similar_pairs(probes, names, cutoff, runs):
    """The seconds that rapidfuzz takes on all pairs, and how many of them reach the cutoff."""
    probes, names = ([name.lower() for name in side] for side in (probes, names))
    times = []
    for _ in range(runs):
        seconds, pairs = 0.0, 0
        for first in range(0, len(probes), CHUNK):
            start = perf_counter()
            chunk = probes[first : first + CHUNK]
            scores = process.cdist(chunk, names, scorer=fuzz.ratio, score_cutoff=cutoff, dtype=numpy.uint8, workers=1)
            seconds += perf_counter() - start
            pairs += int(numpy.count_nonzero(scores))
        times.append(seconds)
    return median(times), pairs


def vectors(probes, names):
    """TF-IDF on the 3-grams within words, which matched better than on those of the whole name."""
    both = TfidfVectorizer(analyzer="char_wb", ngram_range=(3, 3), dtype=numpy.float32).fit_transform(probes + names)
    return both[: len(probes)], both[len(probes) :].T.tocsr()


def time_tf_idf(probes, names, sample, runs):
    """The seconds to find the best row for all probes, from a product with the first `sample`, and the rows found."""
    times = []
    for _ in range(runs):
        start = perf_counter()
        left, right = vectors(probes, names)
        middle = perf_counter()
        best = sp_matmul_topn(left[:sample], right, top_n=1)
        times.append(middle - start + (perf_counter() - middle) * len(probes) / sample)
    return median(times), best.nnz


def best_rows(probes, names):
    """For TF-IDF and two scorers of rapidfuzz: the place of each probe's best name, and its score from 0 to 1."""
    left, right = vectors(probes, names)
    matrices = [(left @ right).toarray()]
    for scorer in fuzz.token_set_ratio, fuzz.ratio:
        matrices.append(process.cdist(probes, names, scorer=scorer, processor=utils.default_process) / 100)
    return [list(zip(scores.argmax(1).tolist(), scores.max(1).tolist(), strict=True)) for scores in matrices]


print(json.dumps(globals()[sys.argv[1]](**json.load(sys.stdin))))

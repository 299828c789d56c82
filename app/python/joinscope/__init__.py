"""Matching pairs, nearest neighbours and duplicates among vectors.

    pairs = joinscope.join(data, min_similarity=0.9)
    rows, distances = joinscope.knn(data, queries, k=10)
    keep = joinscope.dedup(data, min_similarity=0.95).keep

`data` and `queries` are arrays, or paths of anything that the window opens. Flags of the command
line for inputs and settings are keywords here: `--vector-column e` is `vector_column="e"`.
Bad input raises ValueError, and doubtful input gives a JoinScopeWarning.
"""

from ._calls import JoinScopeWarning
from ._engine import version as __version__
from ._results import Deduplication, Pairs, Vectors
from ._verbs import dedup, join, knn, load
from ._window import show

__all__ = [
    "Deduplication", "JoinScopeWarning", "Pairs", "Vectors", "__version__", "dedup", "join", "knn", "load", "show",
]

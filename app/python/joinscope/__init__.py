"""Matching pairs, nearest neighbours and duplicates among vectors, and audits of vector indexes.

    pairs = joinscope.join(data, min_similarity=0.9)
    rows, distances = joinscope.knn(data, queries, k=10)
    clean = joinscope.dedup(frame, min_similarity=0.95).kept
    partners = joinscope.match(right, left).to_pandas()
    report = joinscope.audit(index, queries)

`data` and `queries` are arrays, frames, lists of texts, FAISS or hnswlib objects, handles from `open`,
or paths of anything that the window opens. Flags of the command line are keywords here:
`--vector-column e` is `vector_column="e"`. Bad input raises ValueError, and doubtful input gives a
JoinScopeWarning.
"""

from ._calls import JoinScopeWarning
from ._commands import command
from ._debugging import audit, explain, repair, trace
from ._encoder import EncoderError
from ._engine import version as __version__
from ._handle import Handle, open
from ._reports import Audit, Repair, Trace
from ._results import Deduplication, Groups, Matches, Pairs, Suspects, Vectors
from ._verbs import dedup, groups, join, knn, load, match, save, suspects
from ._window import show

__all__ = [
    "Audit", "Deduplication", "EncoderError", "Groups", "Handle", "JoinScopeWarning", "Matches", "Pairs", "Repair",
    "Suspects", "Trace", "Vectors", "__version__", "audit", "command", "dedup", "explain", "groups", "join", "knn",
    "load", "match", "open", "repair", "save", "show", "suspects", "trace",
]

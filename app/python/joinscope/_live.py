"""FAISS and hnswlib objects. Their library saves them to a temporary file, which the engine reads."""

import os
import sys
from collections.abc import Callable, Mapping
from typing import Any

from . import _engine
from ._calls import scratch_folder
from ._frames import is_instance

# Takes the file, the side that it is, and the corrections for reading it.
_Read = Callable[[bytes, str, Mapping[str, str]], _engine.Held]


def is_live_index(source: object) -> bool:
    return is_instance(source, "faiss", "Index", "IndexBinary") or is_instance(source, "hnswlib", "Index")


def _save_faiss(index: Any, file: str) -> None:
    faiss = sys.modules["faiss"]
    (faiss.write_index_binary if isinstance(index, faiss.IndexBinary) else faiss.write_index)(index, file)


def read_live_index(index: Any, title: str, read: _Read) -> tuple[_engine.Held, dict[str, object]]:
    """Also returns the keywords for what the object knows and its file does not."""
    is_hnswlib = is_instance(index, "hnswlib", "Index")
    # Saving an hnswlib index before its init_index() would crash the process.
    if (index.element_count if is_hnswlib else index.ntotal) == 0:
        raise ValueError(f"{title}: the index is empty")
    with scratch_folder() as folder:
        file = str(folder / title)
        if is_hnswlib:
            index.save_index(file)
        else:
            _save_faiss(index, file)
        held = read(os.fsencode(file), title, {
            f"{title}_format": "hnswlib" if is_hnswlib else "faiss", f"{title}_text_columns": "none"})
    return held.without_file(index.ef if is_hnswlib else 0), {"metric": index.space} if is_hnswlib else {}

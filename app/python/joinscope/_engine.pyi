from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

_Side = bytes | tuple[NDArray[Any], list[str]]
_Listener = Callable[[str, float], object] | None

version: str

def join(
    data: _Side, queries: _Side | None, keywords: dict[str, Any], listener: _Listener, keep: str | None = None, /
) -> dict[str, Any]: ...
def load(path: bytes, keywords: dict[str, Any], listener: _Listener, /) -> dict[str, Any]: ...
def rows_to_tune_on(rows: int, count: int, seed: int, /) -> list[int]: ...
def estimate_recall(found_of_total: list[tuple[int, int]], share: float, /) -> tuple[float, float]: ...
def check_run(
    sides: list[tuple[NDArray[Any], Any]], count_pairs: Callable[[int, list[int]], list[int]], target: float,
    seed: int, runs_before: int, examined: float, /
) -> dict[str, Any]: ...

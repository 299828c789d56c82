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

from collections.abc import Mapping
from typing import Any

def add_lines(
    text: str, table: dict[Any, float], arrows: tuple[str, ...], weights: Mapping[str, float | None]
) -> int | None: ...

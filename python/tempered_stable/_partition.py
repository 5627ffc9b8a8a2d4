"""Tells a command that its rows are one partition of a larger frame."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

_NUMBER: ContextVar[int | None] = ContextVar("partition", default=None)


def is_partition() -> bool:
    return _NUMBER.get() is not None


def is_first() -> bool:
    """Whether the rows are a whole table or its first partition, which alone writes notes."""
    return _NUMBER.get() in (None, 0)


def run(command: Callable[[Any], Any], rows: Any, partition_info: dict[str, Any] | None = None) -> Any:
    """The command's result for one partition. Dask passes `partition_info` by that name."""
    token = _NUMBER.set(partition_info["number"] if partition_info else -1)
    try:
        return command(rows)
    finally:
        _NUMBER.reset(token)

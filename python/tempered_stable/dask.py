"""`table` and `check` over the partitions of a Dask frame. Needs the extra `dask`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from . import _partition
from ._errors import InputError

if TYPE_CHECKING:
    from dask.dataframe import DataFrame

__all__ = ["map_partitions"]


def map_partitions(
    command: Callable[..., Any], frame: DataFrame, /, *, threads: int = 1, **keywords: Any
) -> DataFrame:
    """Return the lazy frame of `command(partition, **keywords)` for each partition of `frame`.

    `command` is `tempered_stable.table` or `tempered_stable.check`, and `keywords` are its inputs and options.
    The result has the index, partitions and columns of `frame`, followed by the command's columns. A bad row
    gets the status `failed`; a bad keyword or a missing column raises here, before any work is sent out.

    `threads` is the number of threads for each partition. Dask already runs a partition on each of a worker's
    threads, so more than 1 helps only where the workers have fewer threads than cores.

    A float in `frame` means that very double. Read a file with `dtype=str, keep_default_na=False`, which keeps its
    decimals exact, and keeps a cell such as `NA` from becoming an empty one that takes its default.
    """
    try:
        import dask.dataframe as dd
    except ImportError as error:
        raise ImportError("map_partitions needs Dask: install tempered-stable[dask]") from error

    if not isinstance(frame, dd.DataFrame):
        raise TypeError(
            f"frame must be a Dask DataFrame, not {type(frame).__name__}: "
            "use dask.dataframe.from_pandas, or dask.dataframe.read_csv with dtype=str and keep_default_na=False"
        )
    if keywords.get("junit") is not None:
        raise InputError("junit cannot be used: each partition would overwrite the report", "junit")
    # Every partition reads the keywords, and an iterator could be read only once.
    keywords = {
        name: list(value) if isinstance(value, Iterator) else value
        for name, value in keywords.items()
    }
    # Bound beforehand, so that Dask takes no keyword for one of its own and no text for the key of a task.
    task = partial(_partition.run, partial(command, threads=threads, **keywords))
    # Dask's own inference would price made-up rows. The empty frame costs nothing and has the same types.
    return frame.map_partitions(task, meta=task(frame._meta))

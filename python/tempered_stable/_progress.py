"""Shows how far a long call has come."""

import sys
from collections.abc import Callable

from ._errors import InputError

# It is told the rows that are done, and the rows in all if that is known.
Callback = Callable[[int, int | None], object]


def _print(done: int, total: int | None) -> None:
    line = f"{done:,} rows" if total is None else f"{done:,} of {max(done, total):,} rows"
    print(f"\r{line:<32}", end="\n" if done == total else "", file=sys.stderr, flush=True)


def callback(progress: bool | Callback) -> Callback | None:
    if isinstance(progress, bool):
        return _print if progress else None
    if not callable(progress):
        raise InputError("progress must be True, False or a function", "progress", "invalid-option")
    return progress

from typing import TypedDict, type_check_only

from ._arguments import Batch, Options

VERSION: str
DEFAULT_DIGITS: int
INPUTS: list[str]

@type_check_only
class Values(TypedDict):
    doubles: bytearray
    texts: list[tuple[str, str]]
    codes: bytes
    labels: list[tuple[str, str]]
    messages: list[tuple[int, str]]
    backend: str

def main(args: list[str]) -> int: ...
def command(
    args: list[str], table: tuple[list[str], list[list[str]]] | None
) -> tuple[str, list[str]]: ...
def evaluate(batch: Batch, options: Options) -> Values: ...
def complaints(
    batch: Batch,
    options: Options,
    candidates: bytes | list[str],
    tolerance: tuple[str | None, str | None, int | None, bool],
) -> list[tuple[str, str]]: ...

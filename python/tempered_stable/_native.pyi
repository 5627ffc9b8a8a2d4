from typing import TypedDict, type_check_only

from ._arguments import Batch, Call, Options
from ._progress import Callback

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
    warnings: list[str]

@type_check_only
class Output(TypedDict):
    columns: list[tuple[str, str]]
    rows: list[list[str]]
    warnings: list[str]
    note: str | None
    computed: list[str]

def main(args: list[str]) -> int: ...
def evaluate(batch: Batch, options: Options) -> Values: ...
def complaints(batch: Batch, options: Options, candidates: bytes | list[str]) -> list[tuple[str, str]]: ...
def inputs_of(batch: Batch, options: Options) -> list[tuple[str, str]]: ...
def table(call: Call, progress: Callback | None) -> Output: ...
def check(call: Call, progress: Callback | None) -> Output: ...
def validate(call: Call, progress: Callback | None) -> Output: ...
def sweep(call: Call, progress: Callback | None) -> Output: ...
def compare(call: Call) -> Output: ...
def series(call: Call) -> Output: ...
def explain(call: Call) -> str: ...

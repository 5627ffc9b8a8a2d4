"""The series at 50 digits, on the rows that suit it."""

from collections.abc import Iterator

from .harness import Figure, Program, Row, Run, oracle_seconds, reference_rows

DIGITS = 50
GROUPS = ("paper", "series", "series-poles")
# These have one cell, or one row of cells.
SIMPLE_MODELS = ("bg", "vg", "ts-plus", "ts-minus")
REPEATS = 3


def run_series(program: Program, rows: list[Row], threads: int) -> Run:
    return program.checked_table(rows, DIGITS, "--method", "series", "--threads", str(threads))


def beside_the_oracle(program: Program) -> Iterator[Figure]:
    """CPU time on one thread. Ours includes starting the program; the oracle's does not."""
    rows = reference_rows(*GROUPS)
    simple = [row for row in rows if row["model"] in SIMPLE_MODELS]
    two_sided = [row for row in rows if row["model"] not in SIMPLE_MODELS]
    for name, part, target in (("Gamma and one-sided", simple, 20), ("two-sided", two_sided, None)):
        ours = run_series(program, part, threads=1).cpu_seconds
        theirs = oracle_seconds(part, DIGITS)
        detail = f"({len(part)} rows: {ours:.3g} s against {theirs:.3g} s)"
        yield Figure(f"{name}, times as fast as Arb", theirs / ours, detail, at_least=target)


def threads_and_memory(program: Program) -> Iterator[Figure]:
    """The best wall time of a few alternating runs. It needs two idle cores."""
    rows = reference_rows(*GROUPS)
    pairs = [[run_series(program, rows, threads) for threads in (1, 2)] for _ in range(REPEATS)]
    one, two = (min(run.wall_seconds for run in runs) for runs in zip(*pairs, strict=True))
    detail = f"({len(rows)} rows: {two:.3g} s against {one:.3g} s)"
    yield Figure("two threads, times as fast as one", one / two, detail, at_least=1.7)
    peak = max(run.peak_megabytes for pair in pairs for run in pair)
    yield Figure("peak memory, MB", peak, at_most=200)

"""More threads, and more rows."""

import csv
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .harness import Figure, Program, reference_rows

REPEATS = 5
SAMPLED_ROWS = 200


def two_threads(program: Program) -> Iterator[Figure]:
    """The best wall time of a few alternating runs. It needs two idle cores."""
    everything, call = reference_rows(), reference_rows("paper")[:1]
    for name, rows, digits, target in (("a table", everything, 100, 1.8), ("one value", call, 1000, 1.6)):
        pairs = [
            [program.table(rows, "--digits", str(digits), "--threads", count) for count in "12"]
            for _ in range(REPEATS)
        ]
        if any(run.values != pairs[0][0].values for pair in pairs for run in pair):
            sys.exit("the values depend on the number of threads")
        one, two = (min(run.wall_seconds for run in runs) for runs in zip(*pairs, strict=True))
        detail = f"({two:.3g} s against {one:.3g} s)"
        yield Figure(f"two threads on {name} at {digits} digits", one / two, detail, target)


def write_rows(path: Path, count: int) -> None:
    """Calls with a new law in each row, so that nothing is shared."""
    with path.open("w") as file:
        file.write("model,C,G,M,Y,spot,strike,rate,maturity\n")
        for n in range(count):
            law = f"{0.2 + n % 997 / 1000:.3f},{3 + n % 7},{4 + n % 11},{n % 19 / 10}"
            file.write(f"cgmy,{law},100,{70 + n % 61},0.03,{0.25 * (1 + n % 8)}\n")


def check_sample(program: Program, output: Path, count: int) -> None:
    """Ends the run unless a sample of the rows is within 1e-10 of the proved values."""
    command = [str(program.path), "check", str(output), "--column", "value", "--rtol", "1e-10"]
    shard = ["--shard", f"1/{count // SAMPLED_ROWS + 1}"]
    if subprocess.run([*command, *shard], capture_output=True, check=False).returncode != 0:
        sys.exit("an f64 value is wrong")
    with output.open(newline="") as file:
        if sum(1 for _ in csv.reader(file)) != count + 1:
            sys.exit("rows are missing")


def million_rows(program: Program) -> Iterator[Figure]:
    """From one CSV file to another, at the default tolerance, on all cores."""
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder) / "in.csv", Path(folder) / "out.csv"
        runs = []
        for count in (100_000, 1_000_000):
            write_rows(source, count)
            arguments = ("table", str(source), "--backend", "f64", "--output", str(output))
            runs.append(min((program.run(*arguments) for _ in range(2)), key=lambda run: run.wall_seconds))
            check_sample(program, output, count)
    few, many = runs
    detail = f"({many.wall_seconds:.3g} s against {few.wall_seconds:.3g} s)"
    ratio = many.wall_seconds / few.wall_seconds
    yield Figure("a million f64 rows, times as long as 100,000", ratio, detail, at_most=12)
    yield Figure("peak memory, MB", many.peak_megabytes, at_most=200)

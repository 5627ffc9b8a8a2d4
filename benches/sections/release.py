"""Doubles, inverses and the series, beside another build of the program. The targets are against the first release."""

import math
import random
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from .harness import Figure, Program, Row, Run, reference_rows

RUNS = 3
DOUBLES = ("--backend", "f64")
SERIES = ("--method", "series")


@dataclass(frozen=True)
class Job:
    name: str
    rows: list[Row]
    options: tuple[str, ...]
    target: float
    # The options that give the true values.
    truth: tuple[str, ...] = ("--method", "contour", "--digits", "60")


def random_rows(count: int, quantity: str) -> list[Row]:
    """CGMY cases that share nothing. C is uniform in its logarithm, and the others are uniform."""
    source = random.Random(count)
    rows = []
    for _ in range(count):
        numbers = {
            "C": math.exp(source.uniform(math.log(0.02), math.log(2))),
            "G": source.uniform(1, 15),
            "M": source.uniform(3, 30),
            "Y": source.uniform(0.1, 1.7),
            "maturity": source.uniform(0.05, 2.5),
        }
        if quantity == "quantile":
            numbers["probability"] = source.uniform(0.001, 0.999)
        else:
            numbers |= {"spot": 100, "strike": source.uniform(70, 140), "rate": 0.03, "dividend": 0.01}
        rows.append({"model": "cgmy", "quantity": quantity} | {name: f"{value:.5g}" for name, value in numbers.items()})
    return rows


def papers_calls(count: int) -> list[Row]:
    """The paper's call, with maturities that differ enough to share no work."""
    call = {name: text for name, text in reference_rows("paper")[0].items() if name != "reference"}
    return [call | {"maturity": f"1.2+{index}e-9"} for index in range(count)]


def jobs() -> Iterator[Job]:
    yield Job("f64 price", random_rows(4000, "price"), DOUBLES, 5)
    yield Job("f64 implied volatility", random_rows(2000, "implied-vol"), DOUBLES, 10)
    yield Job("f64 quantile", random_rows(500, "quantile"), DOUBLES, 20)
    yield Job("price at 17 digits", random_rows(1000, "price"), ("--digits", "17"), 2.5)
    yield Job("quantile at 30 digits", random_rows(200, "quantile"), ("--digits", "30"), 3)
    yield Job("f64 series to 1e-9", papers_calls(20), (*DOUBLES, *SERIES, "--tolerance", "1e-9"), 15)
    partial_sum = ("--terms", "66")
    yield Job("f64 series with 66 terms", papers_calls(8), (*DOUBLES, *partial_sum), 15, (*partial_sum, "--digits", "20"))
    yield Job("series at 50 digits", papers_calls(2), (*SERIES, "--digits", "50"), 4)


def check(run: Run, truths: list[str]) -> None:
    """Ends the run unless each value is within its bound of the truth."""
    for row, truth in zip(run.rows, truths, strict=True):
        if abs(Decimal(row["value"]) - Decimal(truth)) > Decimal(row["error_bound"]):
            sys.exit(f"{row} is not {truth}")


def beside_another_build(program: Program, other: Program | None) -> Iterator[Figure]:
    if other is None:
        print("this section needs --beside")
        return
    for job in jobs():
        truths = other.table(job.rows, *job.truth).values
        least = [math.inf, math.inf]
        for _ in range(RUNS):
            for index, build in enumerate((program, other)):
                run = build.table(job.rows, *job.options, "--threads", "1")
                check(run, truths)
                least[index] = min(least[index], run.cpu_seconds)
        ours, theirs = (1e6 * seconds / len(job.rows) for seconds in least)
        yield Figure(f"{job.name}, times as fast", theirs / ours, f"({ours:.0f} µs against {theirs:.0f} µs)", job.target)

"""Proved values beside the Arb oracle, at many digits."""

import sys
from collections.abc import Iterator
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

from .harness import (
    ROOT,
    Figure,
    Program,
    Row,
    oracle_seconds,
    oracle_values,
    reference_rows,
)

GROUPS = ("market", "short", "beta-near-1", "beta-above-1")
PLOT = ROOT / "docs" / "plots" / "speed.svg"
OUR_DIGITS = (10, 20, 50, 100, 200, 300, 500, 1000, 2000)
MOST_ORACLE_DIGITS = 1000


def race(program: Program, rows: list[Row], digits: int) -> tuple[float, float]:
    """Our CPU time, with start-up, and the oracle's. Ends the run if any digit differs."""
    runs = [program.table(rows, "--digits", str(digits), "--threads", "1") for _ in range(3)]
    truths, theirs = oracle_values(rows, digits)
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    for row, value, truth in zip(rows, runs[0].values, truths, strict=True):
        if Decimal(value) != context.plus(Decimal(truth)):
            sys.exit(f"row {row['id']} is {value}, not {truth}")
    return min(run.cpu_seconds for run in runs), theirs


def beside_the_oracle(program: Program) -> Iterator[Figure]:
    rows = [row for row in reference_rows(*GROUPS) if row["model"] in ("ts", "cgmy")]
    for digits, target in ((50, 100), (300, 40)):
        ours, theirs = race(program, rows, digits)
        detail = f"({len(rows)} rows: {ours:.3g} s against {theirs:.3g} s)"
        yield Figure(f"{digits} digits, times as fast as Arb", theirs / ours, detail, target)


def family_beside_the_oracle(program: Program) -> Iterator[Figure]:
    """The oracle has no inverses, and the groups that are left out have quantities of their own."""
    rows = reference_rows(name="family.csv")
    rows = [row for row in rows if row["group"] not in ("sensitivity", "shortfall")]
    rows = [row for row in rows if row["quantity"] not in ("quantile", "implied-vol")]
    ours = min(program.checked_table(rows, 50, "--threads", "1").cpu_seconds for _ in range(3))
    theirs = oracle_seconds(rows, 50, "family_oracle")
    detail = f"({len(rows)} rows: {ours:.3g} s against {theirs:.3g} s)"
    yield Figure("the wider family, times as fast as Arb", theirs / ours, detail, 25)


def time_against_digits(program: Program) -> Iterator[Figure]:
    """The paper's call. It redraws the plot of docs/performance.md."""
    from matplotlib import pyplot, rc_context

    call = reference_rows("paper")[:1]
    ours, theirs = {}, {}
    for digits in OUR_DIGITS:
        if digits > MOST_ORACLE_DIGITS:
            options = ("--digits", str(digits), "--threads", "1")
            ours[digits] = program.table(call, *options).cpu_seconds
            continue
        ours[digits], theirs[digits] = race(program, call, digits)
        detail = f"({ours[digits]:.3g} s against {theirs[digits]:.3g} s)"
        ratio = theirs[digits] / ours[digits]
        yield Figure(f"one call at {digits} digits, times as fast as Arb", ratio, detail)

    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "speed"}):
        figure, axes = pyplot.subplots(figsize=(6.4, 4), layout="constrained")
        axes.loglog(*zip(*theirs.items(), strict=True), "s--", color="#d55e00", label="Arb, one ray")
        label = "tempered: proved, with start-up"
        axes.loglog(*zip(*ours.items(), strict=True), "o-", color="#0072b2", label=label)
        axes.set(title="The paper's call on one thread", xlabel="digits", ylabel="CPU seconds")
        axes.grid(color="0.9")
        axes.legend()
        figure.savefig(PLOT, metadata={"Date": None, "Creator": None})

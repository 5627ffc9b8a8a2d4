"""The contour, and the choice between it and the series."""

import sys
from collections.abc import Iterator

from .harness import Figure, Program, oracle_seconds, reference_rows

DIGITS = 50
ONE_THREAD = ("--threads", "1")
LADDER_STRIKES = 200


def whole_domain(program: Program) -> Iterator[Figure]:
    """CPU time on one thread with default settings, for every reference case."""
    rows = reference_rows()
    ours = program.checked_table(rows, DIGITS, *ONE_THREAD).cpu_seconds
    theirs = oracle_seconds(rows, DIGITS)
    detail = f"({len(rows)} rows: {ours:.3g} s against {theirs:.3g} s)"
    yield Figure("all cases, times as fast as Arb", theirs / ours, detail, at_least=5)


def both_methods(program: Program) -> Iterator[Figure]:
    """At 100 digits, beyond the references, the two methods must print the same text."""
    rows = reference_rows("series", "series-poles")
    series, contour = (
        program.table(rows, "--digits", "100", "--method", method, *ONE_THREAD)
        for method in ("series", "contour")
    )
    differing = sum(a != b for a, b in zip(series.values, contour.values, strict=True))
    yield Figure("rows that differ at 100 digits", differing, f"(of {len(rows)})", at_most=0)
    detail = f"({contour.cpu_seconds:.3g} s against {series.cpu_seconds:.3g} s)"
    ratio = series.cpu_seconds / contour.cpu_seconds
    yield Figure("contour, times as fast as the series", ratio, detail)


def ladder(program: Program) -> Iterator[Figure]:
    """The paper's call at many strikes, beside the same prices with nothing to share."""
    call = reference_rows("paper")[0]
    together = [call | {"strike": f"0.5+{n}/100"} for n in range(LADDER_STRIKES)]
    # Only alpha * maturity and rate * maturity matter, so these are the same laws in other units.
    rates = ("alpha_p", "alpha_m", "rate", "dividend")
    apart = [
        row | {name: f"{row[name]}/{n}" for name in rates} | {"maturity": f"{row['maturity']}*{n}"}
        for n, row in enumerate(together, start=1)
    ]
    shared, alone = (
        program.table(rows, "--digits", str(DIGITS), *ONE_THREAD) for rows in (together, apart)
    )
    if shared.values != alone.values:
        sys.exit("a ladder differs from its single prices")
    detail = f"({LADDER_STRIKES} strikes: {shared.cpu_seconds:.3g} s against {alone.cpu_seconds:.3g} s)"
    ratio = alone.cpu_seconds / shared.cpu_seconds
    yield Figure("a ladder, times as fast as single prices", ratio, detail)

"""What the examples that check other libraries share: their grid, and the report on one pricer."""

import argparse
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import pandas as pd

import tempered_stable as ts

# A row of the grid: the inputs by their usual names, and the maturity also in `days`.
Case = Mapping[str, Any]


@dataclass(frozen=True)
class Pricer:
    """Another library's way to price a case, and the absolute error that it is allowed."""

    name: str
    price: Callable[[Case], float]
    atol: float


def grid(models: Mapping[str, Case], days: Iterable[int], strikes: Iterable[float]) -> pd.DataFrame:
    """Every combination, in doubles: `check` then prices the very numbers that the pricer received."""
    market = {"spot": 100.0, "rate": 0.05, "dividend": 0.02}
    return pd.DataFrame(
        {"set": name, **models[name], **market}
        | {"days": day, "maturity": day / 365, "strike": strike, "payoff": payoff}
        for name, day, strike, payoff in product(models, days, strikes, ["call", "put"])
    )


def judge(pricer: Pricer, cases: pd.DataFrame) -> pd.DataFrame:
    """The verdict on each case. An exception counts as a missing price, and its text is kept in `raised`."""

    def attempt(case: Case) -> dict[str, Any]:
        try:
            return {"candidate": pricer.price(case), "raised": ""}
        except (RuntimeError, ValueError) as error:
            return {"candidate": float("nan"), "raised": str(error)}

    answers = pd.DataFrame([attempt(case) for case in cases.to_dict("records")], index=cases.index)
    judged = ts.check(cases.join(answers), atol=pricer.atol, rtol=0, digits=20)
    return pd.DataFrame(judged).assign(pricer=pricer.name)


def report(pricer: Pricer, judged: pd.DataFrame) -> None:
    """Print the counts, the largest error for each parameter set and maturity, and the worst case."""
    verdicts = judged["verdict"]
    missing = judged["candidate"].isna() | judged["candidate"].abs().eq(float("inf"))
    print(f"\n{pricer.name}: {verdicts.eq('pass').sum()} of {len(judged)} within {pricer.atol:g}")
    print(f"{missing.sum()} without a price, {verdicts.eq('error').sum()} without a true value")

    def cell(rows: pd.DataFrame) -> str:
        worst = "no price" if missing[rows.index].any() else f"{rows['abs_error'].max():.0e}"
        return worst + ("*" if rows["verdict"].eq("fail").any() else " ")

    cells = judged.groupby(["set", "days"], sort=False)[["abs_error", "verdict"]].apply(cell)
    print("Largest error (* is out of tolerance):")
    print(cells.unstack().loc[judged["set"].unique()].rename_axis(index=None).to_string())
    for row in judged[~missing].nlargest(1, "abs_error").itertuples():
        print(f"Worst: {row.set}, {row.days} days, {row.payoff} at {row.strike:g}:", end=" ")
        print(f"{row.candidate:.10g} for {row.value:.10g}")
    for text in sorted(set(judged["raised"]) - {""}):
        print(f"Raised: {text}")


def main(library: str, models: Mapping[str, Case], pricers: Iterable[Pricer]) -> None:
    """Report on each pricer over the grid that the command line asks for."""
    parser = argparse.ArgumentParser(
        description=f"Check {library} against proved values, at a spot of 100."
    )
    parser.add_argument("--days", type=int, nargs="+", default=[1, 7, 30, 91, 365, 1825])
    parser.add_argument(
        "--strikes", type=float, nargs="+", default=[50, 80, 90, 95, 100, 105, 110, 120, 200]
    )
    parser.add_argument("--output", metavar="FILE", help="write every verdict to a CSV file")
    flags = parser.parse_args()
    if min(flags.days) <= 0 or min(flags.strikes) <= 0:
        parser.error("days and strikes must be positive")

    print(library)
    cases = grid(models, flags.days, flags.strikes)
    results = []
    for pricer in pricers:
        results.append(judge(pricer, cases))
        report(pricer, results[-1])
    if flags.output:
        pd.concat(results).to_csv(flags.output, index=False)

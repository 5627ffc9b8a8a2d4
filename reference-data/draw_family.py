#!/usr/bin/env python3
"""Draws seeded cases of the laws that `draw.py` lacks, and writes them as CSV.

    draw_family.py diffusion --seed 11 --count 200 > mine.csv

`referee.py` then compares the program with the Arb oracle on them.
"""

import argparse
import csv
import math
import sys
from collections.abc import Callable, Iterator

import draw
from arb_oracle import Row
from draw import LAW_QUANTITIES, PAYOFFS, REGIMES, Source
from flint import ctx

COLUMNS = (*draw.COLUMNS, "diffusion")
PARAMETERS = draw.COLUMNS[3:17]
REGIMES_WITH_DIFFUSION = (
    *("ordinary", "x-0", "short", "beta-0", "beta-1"),
    *("one-sided", "tiny-alpha", "x-tiny", "far-wings", "mixed-betas"),
)


def with_diffusion(source: Source, index: int) -> list[Row]:
    """A case of `draw.py` with a volatility from 1e-8 to 2 added. One in eight is Black-Scholes."""
    group = REGIMES_WITH_DIFFUSION[index % len(REGIMES_WITH_DIFFUSION)]
    row = draw.case(source, REGIMES[group]) | {"group": group}
    volatility = source.scale(1e-8, 2)
    if source.randrange(8) > 0:
        return [row | {"diffusion": volatility}]
    row = {name: text for name, text in row.items() if name not in PARAMETERS}
    x = float(volatility) * math.sqrt(float(draw.exact(row["maturity"]))) * source.uniform(-6, 6)
    if "x" in row:
        row["x"] = f"{x:.3g}"
    if "strike" in row:
        row |= {"strike": f"100*(1+{math.expm1(x):.3g})", "dividend": row["rate"]}
    return [row | {"model": "bs", "sigma": volatility}]


def mild(source: Source, index: int) -> list[Row]:
    """A mild case with every form of the cumulant, for the tests of starved plans.

    One in eight is a ladder of five neighbouring strikes, or values of x.
    """
    model = source.choice(("ts",) * 4 + ("ts-plus", "ts-minus") * 2 + ("bs",))
    row = {"model": model, "group": "single", "maturity": f"{source.uniform(0.1, 1.5):.2f}"}
    for suffix, other in (("_p", "ts-minus"), ("_m", "ts-plus")):
        if model not in (other, "bs"):
            row["alpha" + suffix] = f"{source.uniform(0.1, 2):.2f}"
            row["beta" + suffix] = source.choice("0 0 0.2 0.5 0.9 0.95 1 1.3 1.5 1.5 1.8".split())
            row["lambda" + suffix] = f"{source.uniform(1.1, 12):.2f}"
    if model == "bs":
        row["sigma"] = source.scale(0.15, 1)
    elif source.randrange(3) == 0:
        row["diffusion"] = source.scale(1e-4, 1)

    is_ladder = index % 8 == 0
    quantities = ["price", "delta", "gamma", "rho", "pdf", "cdf", "sf"] + ["theta"] * 2 * (not is_ladder)
    row["quantity"] = source.choice(quantities)
    if row["quantity"] in LAW_QUANTITIES:
        name, argument = "x", f"{source.uniform(-1.6, 2):.2f}"
    else:
        row |= {"payoff": source.choice(PAYOFFS), "spot": "1", "rate": "0.05", "dividend": "0.02"}
        name, argument = "strike", f"{source.uniform(0.4, 2.2):.2f}"
    if not is_ladder:
        return [row | {name: argument}]
    steps = ("1", "1.01", "1.04", "1.07", "1.08")
    return [row | {"group": f"ladder-{index}", name: f"{argument}*{step}"} for step in steps]


KINDS: dict[str, Callable[[Source, int], list[Row]]] = {"diffusion": with_diffusion, "mild": mild}


def rows(kind: str, seed: int, count: int) -> Iterator[Row]:
    ctx.prec = 400
    source = Source(seed)
    drawn = (row for index in range(count) for row in KINDS[kind](source, index))
    return (row | {"id": str(number)} for number, row in enumerate(drawn, 1))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=200)
    arguments = parser.parse_args()
    drawn = list(rows(arguments.kind, arguments.seed, arguments.count))
    columns = [name for name in COLUMNS if any(name in row for row in drawn)]
    writer = csv.DictWriter(sys.stdout, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(drawn)


if __name__ == "__main__":
    main()

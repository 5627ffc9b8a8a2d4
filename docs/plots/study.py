#!/usr/bin/env python3
"""Regenerates the plots of docs/cancellation.md, and prints the figures that it quotes.

Usage: docs/plots/study.py [PROGRAM]. The default program is ./run.
"""

import csv
import statistics
import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
PROGRAM = sys.argv[1] if len(sys.argv) > 1 else str(FOLDER.parent.parent / "run")
SUMMATIONS = ["naive", "kahan", "neumaier", "pairwise"]

Row = dict[str, str]

SIDES = {"alpha-p": "0.44", "lambda-p": "1.4", "alpha-m": "0.35", "lambda-m": "0.4"}
CALL = {"spot": "1", "strike": "1.5", "rate": "0.02", "dividend": "0.05", "maturity": "1.2"}
TS = {"model": "ts", "beta-p": "0.1+e/10", "beta-m": "0.5-pi/100", **SIDES, **CALL}
BG = {"model": "bg", **SIDES, **CALL}
CGMY = {"model": "cgmy", "C": "0.44", "G": "0.4", "M": "1.4"}


def sweep(flags: dict[str, str], plot: str = "", budget: int = 20) -> list[Row]:
    words = [word for name, values in flags.items() for word in [f"--{name}", *values.split()]]
    words += ["--plot", str(FOLDER / f"{plot}.svg")] if plot else []
    command = [PROGRAM, "sweep", *words, "--digits", "6", "--budget", str(budget), "--format", "csv"]
    return list(csv.DictReader(subprocess.check_output(command, text=True).splitlines()))


def decades(first: int, last: int, steps: str) -> str:
    return " ".join(f"{step}e{exponent}" for exponent in range(first, last + 1) for step in steps.split())


def show(rows: list[Row], *inputs: str) -> None:
    print(*inputs, "lost", "within_cells", "correct", "(* predicted)", sep="\t")
    for row in rows:
        lost = row["digits_lost"] + "*" * (row["digits_lost_is_predicted"] == "true")
        correct = row["correct_digits_neumaier"] + "*" * (row["correct_digits_is_predicted"] == "true")
        print(*(row[name] for name in inputs), lost, row["digits_lost_within_cells"], correct, sep="\t")


def summarise(rows: list[Row]) -> None:
    measured = [row for row in rows if row["digits_lost_is_predicted"] == "false"]
    misses = [abs(float(row["digits_lost"]) - float(row["predicted_digits_lost"])) for row in measured]
    print(f"{len(measured)} of {len(rows)} points measured; the prediction is off by at most {max(misses):.2f}")
    summed = [row for row in measured if row["correct_digits_is_predicted"] == "false"]
    digits = {name: [float(row[f"correct_digits_{name}"]) for row in summed] for name in SUMMATIONS}
    print(f"{len(summed)} points summed in all four ways. Mean correct digits; points a digit above, below naive:")
    for name, column in digits.items():
        gains = [own - naive for own, naive in zip(column, digits["naive"])]
        print(name, f"{statistics.mean(column):.2f}", sum(g > 1 for g in gains), sum(g < -1 for g in gains))
    losses = [float(row["digits_lost"]) + float(row["digits_lost_within_cells"]) for row in summed]
    totals = [lost + kept for lost, kept in zip(losses, digits["neumaier"]) if kept > 0]
    print(f"lost + within cells + correct: {min(totals):.1f} to {max(totals):.1f}", end=", ")
    print(f"median {statistics.median(totals):.1f}")


def main() -> None:
    curves: list[Row] = []
    for name, plot, values, budget in [
        ("beta-m", "beta-minus", "0.01 0.02:0.98:0.02 0.69", 40),
        ("beta-p", "beta-plus", "0.01 0.02:0.98:0.02", 20),
        ("strike", "strike", "0.05 0.07 0.1 0.15 0.2:0.7:0.1 0.75 0.8:1:0.02 1.1 1.2 1.5 2 3 5 7 10 15 20", 20),
        ("maturity", "maturity", decades(-2, 1, "1 1.5 2 3 5 7"), 20),
    ]:
        rows = sweep({**TS, name: values}, plot, budget)
        show(rows, name.replace("-", "_"))
        print("largest condition number:", max(float(row[f"condition_{name.replace('-', '_')}"] or 0) for row in rows))
        curves += rows
    summarise(curves)

    distances = ["1e-2", "1e-4", "1e-8", "1e-12"]
    beside = [f"{pole}/0.79{sign}{distance}" for pole in (1, 2, 3) for sign in "+-" for distance in distances]
    sweep({**BG, "maturity": " ".join(["0.5:4.5:0.05", *beside])}, "poles")
    for flags, name, pole in [(BG, "maturity", "1/0.79"), ({**CGMY, **CALL}, "Y", "0.5")]:
        show(sweep({**flags, name: " ".join(f"{pole}+{distance}" for distance in [*distances, "0"])}), name)

    tail = {"quantity": "sf", "maturity": "1.2", "Y": "0.025:0.975:0.05", "x": decades(-2, 0, "1 2 5") + " 10 20"}
    show(sweep({**CGMY, **tail}, "map", 40), "Y", "x")


if __name__ == "__main__":
    main()

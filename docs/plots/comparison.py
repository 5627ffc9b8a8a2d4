#!/usr/bin/env python3
"""Prints the tables of docs/comparison.md, and draws its plot.

Usage: docs/plots/comparison.py [PROGRAM]. The default program is ./run.
"""

import csv
import subprocess
from collections.abc import Iterable

from study import BG, CALL, CGMY, FOLDER, PROGRAM, SIDES, TS, Row

BETA = TS["beta-p"]
MODELS = {
    "TS": TS,
    "KoBoL": {"model": "kobol", "beta": BETA, **SIDES, **CALL},
    "CGMY": {**CGMY, "Y": BETA, **CALL},
    "TS⁺": {"model": "ts-plus", "alpha-p": "0.44", "beta-p": BETA, "lambda-p": "1.4", **CALL},
    "BG": BG,
    "VG": {**BG, "alpha-m": "0.44"},
}
MINUS = {"model": "ts-minus", "alpha-m": "0.35", "beta-m": TS["beta-m"], "lambda-m": "0.4", **CALL, "strike": "1"}
# Each with the half-widths that the paper gives PROJ.
RACES = [("TS", TS, "20.33 25 30 40 50"), ("BG", BG, "35.85 25 30 40 50"), ("TS⁻", MINUS, "19.81 20 25 35 40")]
POWERS = range(5, 10)


def compare(case: dict[str, str], *options: str) -> list[Row]:
    words = [f"--{name}={value}" for name, value in case.items()]
    output = subprocess.check_output([PROGRAM, "compare", *words, *options, "--threads=1", "--format=csv"], text=True)
    return list(csv.DictReader(output.splitlines()))


def show(header: list[str], rows: Iterable[list[str]]) -> None:
    for cells in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(cells) + " |")
    print()


def prices() -> None:
    columns = [compare(case, "--digits=20") for case in MODELS.values()]
    errors = [[rows[0]["method"], *(f"{float(row['abs_error']):.0e}" for row in rows)] for rows in zip(*columns)]
    show(["", *MODELS], [["Price", *(rows[1]["value"][:14] for rows in columns)], *errors[2:]])


def within(rows: list[Row], power: int) -> list[Row]:
    return [row for row in rows if row["abs_error"] and float(row["abs_error"]) < 10.0**-power]


def fastest(rows: list[Row], power: int) -> str:
    times = [float(row["sum_seconds"] or row["seconds"]) for row in within(rows, power)]
    return f"{min(times) * 1e6:,.0f}" if times else "×"


def race(name: str, case: dict[str, str], widths: str) -> None:
    series: list[Row] = []
    while len(series) < 100 and not within(series, POWERS[-1]):
        series += compare(case, "--only=series", "--backend=f64", f"--terms={len(series) + 1}")
    contour = [compare(case, "--only=contour", "--backend=f64", f"--tolerance=1e-{power}")[0] for power in range(2, 11)]
    points = [f"--points={2**power}" for power in range(4, 21)]
    columns = {"Series": series, "Contour": contour}
    columns |= {
        f"PROJ {width}": compare(case, "--only=proj", f"--half-width={width}", *points) for width in widths.split()
    }
    columns |= {method.upper(): compare(case, f"--only={method}", *points[:13]) for method in ["proj", "cos"]}
    columns["Lewis"] = compare(case, "--only=lewis", *points[:13])

    def line(power: int) -> list[str]:
        order = next((row["settings"].split("=")[-1] for row in within(series, power)), "×")
        return [f"1e-{power}", order, *(fastest(rows, power) for rows in columns.values())]

    show([name, "N", *columns], map(line, POWERS))


if __name__ == "__main__":
    prices()
    for arguments in RACES:
        race(*arguments)
    compare(TS, "--digits=10", f"--plot={FOLDER / 'comparison.svg'}")

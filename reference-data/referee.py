#!/usr/bin/env python3
"""Compares `tempered table` with the Arb oracle at 30 digits, on any file of cases.

    draw.py --seed 7 > mine.csv
    referee.py mine.csv --program ../target/release/tempered --cache answers.jsonl > judged.csv

The output is the input with the oracle's `reference`, which is empty where it has no answer.
Faults and a summary go to standard error. The exit status is 1 if a row differs or fails.
"""

import argparse
import csv
import io
import json
import multiprocessing
import signal
import subprocess
import sys
from collections import Counter
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from multiprocessing.connection import Connection
from pathlib import Path

from arb_oracle import Row, ball, exact, value
from flint import arb, ctx

DIGITS = 30
REFERENCE_DIGITS = 36
# Inverses lose digits where the function is flat.
INVERSE_DIGITS = 48
# The program's refusal of a value below 10^(-10^18).
UNWRITABLE = "too near 0 to be written"
ROUNDING = Context(prec=DIGITS, Emin=MIN_EMIN, Emax=MAX_EMAX)


def text(number: arb, digits: int) -> str:
    return str(number.mid().str(digits, radius=False)).replace("e+", "e")


def implied_volatility(row: Row, rays: int) -> arb:
    """Bisects the Black-Scholes price of the option that is out of the money."""
    ctx.prec = 1000
    spot, strike, rate, dividend, maturity = (
        ball(exact(row.get(name) or "0"))
        for name in ("spot", "strike", "rate", "dividend", "maturity")
    )
    share, cash = spot * (-dividend * maturity).exp(), strike * (-rate * maturity).exp()
    payoff, sign = ("call", 1) if cash > share else ("put", -1)
    price = value(row | {"quantity": "price", "payoff": payoff}, INVERSE_DIGITS, rays)
    if price.is_zero():
        return price
    ctx.prec = 1000

    def excess(volatility: arb) -> arb:
        spread = volatility * maturity.sqrt()
        d = (share / cash).log() / spread
        first, second = ((-sign * (d + s * spread / 2) / arb(2).sqrt()).erfc() for s in (1, -1))
        return sign * (share * first - cash * second) / 2 - price

    low, high = arb("1e-40").mid(), arb(10**9)
    for _ in range(4 * REFERENCE_DIGITS):
        middle = (low * high).sqrt().mid()
        gap = excess(middle)
        if gap.contains(0):
            break
        low, high = (middle, high) if gap < 0 else (low, middle)
    margin = arb(10) ** -(REFERENCE_DIGITS + 1)
    if not excess(middle * (1 - margin)) < 0 < excess(middle * (1 + margin)):
        raise ArithmeticError("the price does not settle the volatility")
    return middle


def quantile(row: Row, guess: str, rays: int) -> arb:
    """One secant step on the oracle's smaller tail, from either side of a guess.

    A guess that is right to 24 digits gives the root to 36. A worse one is not given back.
    """
    ctx.prec = 400
    probability = exact(row["probability"])
    tail, target = ("cdf", probability) if 2 * probability < 1 else ("sf", 1 - probability)
    ends = [text(arb(guess) * (1 + sign * arb("1e-24")), DIGITS) for sign in (-1, 1)]
    low, high = (value(row | {"quantity": tail, "x": x}, INVERSE_DIGITS, rays) for x in ends)
    start, end = map(arb, ends)
    root = start + (end - start) * (ball(target) - low) / (high - low)
    if root.rel_accuracy_bits() < (REFERENCE_DIGITS + 1) * 3.33:
        raise ArithmeticError("the tail does not settle the quantile")
    return root


def answer(row: Row, guess: str, rays: int, seconds: float, pipe: Connection) -> None:
    """Runs in a child process, which the timer ends: Arb's quadrature cannot be interrupted."""
    signal.setitimer(signal.ITIMER_PROF, seconds * rays)
    try:
        match row.get("quantity"):
            case "implied-vol":
                number = implied_volatility(row, rays)
            case "quantile":
                number = quantile(row, guess, rays)
            case _:
                number = value(row, REFERENCE_DIGITS, rays)
    except (ArithmeticError, ValueError):
        return
    pipe.send(text(number, REFERENCE_DIGITS))


class Oracle:
    """The oracle under a time limit, with its answers kept in a file."""

    def __init__(self, cache: Path | None, seconds: float) -> None:
        self.cache, self.seconds = cache, seconds
        lines = cache.read_text().splitlines() if cache and cache.exists() else []
        self.known: dict[str, str] = dict(map(json.loads, lines))

    def ask(self, row: Row, guess: str, rays: int) -> str:
        """The row's reference, or "" if there is none in time."""
        guess = guess if row.get("quantity") == "quantile" else ""
        key = ",".join([*row.values(), guess, str(rays), f"{self.seconds:g}"])
        if key not in self.known:
            context = multiprocessing.get_context("fork")
            receiver, sender = context.Pipe(duplex=False)
            child = context.Process(target=answer, args=(row, guess, rays, self.seconds, sender))
            child.start()
            child.join()
            self.known[key] = receiver.recv() if receiver.poll() else ""
            if self.cache:
                with self.cache.open("a") as file:
                    print(json.dumps([key, self.known[key]]), file=file)
        return self.known[key]


def agree(ours: str, reference: str) -> bool:
    return ROUNDING.plus(Decimal(ours)) == ROUNDING.plus(Decimal(reference))


def judge(oracle: Oracle, row: Row, result: Row) -> tuple[str, str]:
    """The verdict and the reference. One ray is enough to agree, but it takes two to differ."""
    ours = result["value"]
    if not ours:
        reference = "" if row.get("quantity") == "quantile" else oracle.ask(row, ours, 1)
        is_unwritable = not reference and UNWRITABLE in result["message"]
        return "too small to write" if is_unwritable else "failed", reference
    reference = oracle.ask(row, ours, 1)
    if reference and not agree(ours, reference):
        reference = oracle.ask(row, ours, 2)
    if not reference:
        return "no reference", ""
    return "agrees" if agree(ours, reference) else "differs", reference


def run_program(program: Path, cases: Path) -> list[Row]:
    command = [str(program), "table", str(cases), "--digits", str(DIGITS)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    # Status 3 means that some rows have no value.
    if run.returncode not in (0, 3):
        sys.exit(f"tempered exited with {run.returncode}:\n{run.stderr}")
    return list(csv.DictReader(io.StringIO(run.stdout)))


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", type=Path)
    parser.add_argument("--program", type=Path, required=True, help="a built `tempered`")
    parser.add_argument("--cache", type=Path, help="keeps the oracle's answers for the next run")
    parser.add_argument("--seconds", type=float, default=5, help="the oracle's CPU time for a ray")
    arguments = parser.parse_args()

    with arguments.cases.open(newline="") as file:
        reader = csv.DictReader(file)
        columns = [name for name in reader.fieldnames or () if name != "reference"]
        rows = [{name: row[name] for name in columns} for row in reader]
    oracle = Oracle(arguments.cache, arguments.seconds)
    writer = csv.DictWriter(sys.stdout, [*columns, "reference"], lineterminator="\n")
    writer.writeheader()
    verdicts: Counter[str] = Counter()
    results = run_program(arguments.program, arguments.cases)
    for row, result in zip(rows, results, strict=True):
        verdict, reference = judge(oracle, row, result)
        verdicts[verdict] += 1
        writer.writerow(row | {"reference": reference})
        if verdict in ("differs", "failed"):
            ours = result["value"] or result["message"]
            print(f"{verdict}: {','.join(row.values())}: {ours}; Arb: {reference}", file=sys.stderr)
    statuses = Counter(result["status"] for result in results)
    print(f"{len(rows)} rows: {dict(verdicts)}, {dict(statuses)}", file=sys.stderr)
    return 1 if verdicts["differs"] or verdicts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())

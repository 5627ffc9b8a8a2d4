#!/usr/bin/env python3
"""Compares `tempered table` with the Arb oracle, on any file of cases.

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

import arb_oracle
import family_oracle
from arb_oracle import Row, ball, exact
from flint import arb, ctx

# The digits that a reference has beyond those that are compared.
SPARE_DIGITS = 6
# The digits beyond a reference's with which an inverse is found. It loses some where its function is flat.
INVERSE_DIGITS = 12
# The program's refusal of a value below 10^(-10^18).
UNWRITABLE = "too near 0 to be written"
# The quantities for which the oracle starts from the program's quantile.
NEED_A_GUESS = ("quantile", "expected-shortfall")
JUMP_MODELS = ("ts", "kobol", "cgmy", "bg", "vg", "ts-plus", "ts-minus")


def value(row: Row, digits: int, rays: int) -> arb:
    """The first oracle where it applies, since it knows exact zeros and needs no differences."""
    has_option = any(row.get(name) for name in ("diffusion", "sato", "x_shift", "x_mean", "wrt"))
    has_new_side = any(row.get(name, "").startswith("-") for name in ("beta_p", "beta_m", "beta", "Y"))
    is_untempered = "0" in (row.get("lambda_p"), row.get("lambda_m"))
    is_new = has_option or has_new_side or is_untempered or row.get("quantity") == "put-on-x"
    is_plain = row["model"] in JUMP_MODELS and not is_new
    return (arb_oracle if is_plain else family_oracle).value(row, digits, rays)


def text(number: arb, digits: int) -> str:
    return str(number.mid().str(digits, radius=False)).replace("e+", "e")


def implied_volatility(row: Row, digits: int, rays: int) -> arb:
    """Bisects the Black-Scholes price of the option that is out of the money."""
    ctx.prec = 1000
    spot, strike, rate, dividend, maturity = (
        ball(exact(row.get(name) or "0"))
        for name in ("spot", "strike", "rate", "dividend", "maturity")
    )
    share, cash = spot * (-dividend * maturity).exp(), strike * (-rate * maturity).exp()
    payoff, sign = ("call", 1) if cash > share else ("put", -1)
    price = value(row | {"quantity": "price", "payoff": payoff}, digits + INVERSE_DIGITS, rays)
    if price.is_zero():
        return price
    ctx.prec = 1000

    def excess(volatility: arb) -> arb:
        spread = volatility * maturity.sqrt()
        d = (share / cash).log() / spread
        first, second = ((-sign * (d + s * spread / 2) / arb(2).sqrt()).erfc() for s in (1, -1))
        return sign * (share * first - cash * second) / 2 - price

    low, high = arb("1e-40").mid(), arb(10**9)
    for _ in range(4 * digits):
        middle = (low * high).sqrt().mid()
        gap = excess(middle)
        if gap.contains(0):
            break
        low, high = (middle, high) if gap < 0 else (low, middle)
    margin = arb(10) ** -(digits + 1)
    if not excess(middle * (1 - margin)) < 0 < excess(middle * (1 + margin)):
        raise ArithmeticError("the price does not settle the volatility")
    return middle


def quantile(row: Row, guess: str, digits: int, rays: int) -> arb:
    """One secant step on the oracle's smaller tail, from either side of a guess.

    The two points are 12 digits short of the root's. A guess that is worse than that gives no root.
    """
    ctx.prec = 400
    probability = exact(row["probability"])
    tail, target = ("cdf", probability) if 2 * probability < 1 else ("sf", 1 - probability)
    offset = arb(10) ** (12 - digits)
    if (count := family_oracle.jump_count(row)) is not None:
        atom = family_oracle.number(row, "x_shift", "0")
        if row.get("x_mean"):
            atom = family_oracle.number(row, "x_mean") - family_oracle.curved_mean(row)
        if abs(atom - arb(guess)) <= offset * abs(atom):
            at_atom = {"quantity": "cdf", "x": "0", "x_shift": "", "x_mean": ""}
            cdf = value(row | at_atom, digits, rays)
            return atom if cdf - (-count).exp() < ball(probability) < cdf else arb("nan")
    ends = [text(arb(guess) * (1 + sign * offset), digits - SPARE_DIGITS) for sign in (-1, 1)]
    tails = (row | {"quantity": tail, "x": x} for x in ends)
    low, high = (value(tail, digits + INVERSE_DIGITS, rays) for tail in tails)
    start, end = map(arb, ends)
    root = start + (end - start) * (ball(target) - low) / (high - low)
    if root.rel_accuracy_bits() < (digits + 1) * 3.33:
        raise ArithmeticError("the tail does not settle the quantile")
    return root


def shortfall(row: Row, guess: str, digits: int, rays: int) -> arb:
    """E (q - X)+ / p - q, where the guess is the program's quantile and the oracle checks it."""
    root = quantile(row, guess, digits, rays)
    at_root = row | {"quantity": "put-on-x", "x": guess}
    put = family_oracle.value(at_root, digits + INVERSE_DIGITS, rays)
    ctx.prec = 400
    # At an atom the error is of first order in that of the guess.
    if not abs(root - arb(guess)) <= abs(root) * arb(10) ** -digits:
        raise ArithmeticError("the guess is not the quantile")
    return put / ball(exact(row["probability"])) - arb(guess)


def logarithm(row: Row, digits: int, rays: int) -> arb:
    """That of a tail near 1 comes from the other tail."""
    quantity = row["quantity"].removeprefix("log-")
    plain = value(row | {"quantity": quantity}, digits + INVERSE_DIGITS, rays)
    if quantity == "pdf" or plain < 0.5:
        return plain.log()
    other = "sf" if quantity == "cdf" else "cdf"
    return (-value(row | {"quantity": other}, digits + INVERSE_DIGITS, rays)).log1p()


def answer(
    row: Row, guess: str, digits: int, rays: int, seconds: float, pipe: Connection
) -> None:
    """Runs in a child process, which the timer ends: Arb's quadrature cannot be interrupted."""
    signal.setitimer(signal.ITIMER_PROF, seconds * rays)
    try:
        match row.get("quantity"):
            case "implied-vol":
                number = implied_volatility(row, digits, rays)
            case "quantile":
                number = quantile(row, guess, digits, rays)
            case "expected-shortfall":
                number = shortfall(row, guess, digits, rays)
            case "log-pdf" | "log-cdf" | "log-sf":
                number = logarithm(row, digits, rays)
            case _:
                number = value(row, digits, rays)
    except (ArithmeticError, ValueError):
        return
    if number.is_finite():
        pipe.send(text(number, digits))


class Oracle:
    """The oracle under a time limit, with its answers kept in a file."""

    def __init__(self, cache: Path | None, seconds: float, digits: int) -> None:
        self.cache, self.seconds, self.digits = cache, seconds, digits
        lines = cache.read_text().splitlines() if cache and cache.exists() else []
        self.known: dict[str, str] = dict(map(json.loads, lines))

    def ask(self, row: Row, guess: str, rays: int) -> str:
        """The row's reference, or "" if there is none in time."""
        guess = guess if row.get("quantity") in NEED_A_GUESS else ""
        key = ",".join([*row.values(), guess, str(rays), f"{self.seconds:g}", str(self.digits)])
        if key not in self.known:
            context = multiprocessing.get_context("fork")
            receiver, sender = context.Pipe(duplex=False)
            task = (row, guess, self.digits + SPARE_DIGITS, rays, self.seconds, sender)
            child = context.Process(target=answer, args=task)
            child.start()
            child.join()
            self.known[key] = receiver.recv() if receiver.poll() else ""
            if self.cache:
                with self.cache.open("a") as file:
                    print(json.dumps([key, self.known[key]]), file=file)
        return self.known[key]


def agree(ours: str, reference: str, digits: int) -> bool:
    rounding = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return rounding.plus(Decimal(ours)) == rounding.plus(Decimal(reference))


def judge(oracle: Oracle, row: Row, result: Row) -> tuple[str, str]:
    """The verdict and the reference. One ray is enough to agree, but it takes two to differ."""
    ours = result["value"]
    if not ours:
        reference = "" if row.get("quantity") in NEED_A_GUESS else oracle.ask(row, ours, 1)
        if row.get("quantity") == "put-on-x":
            return "for the oracle alone", reference
        is_unwritable = not reference and UNWRITABLE in result["message"]
        return "too small to write" if is_unwritable else "failed", reference
    guess = result.get("quantile") or ours
    reference = oracle.ask(row, guess, 1)
    if reference and not agree(ours, reference, oracle.digits):
        reference = oracle.ask(row, guess, 2)
    if not reference:
        return "no reference", ""
    return "agrees" if agree(ours, reference, oracle.digits) else "differs", reference


def run_program(program: Path, rows: list[Row], digits: int) -> list[Row]:
    command = [str(program), "table", "-", "--format", "csv", "--digits", str(digits)]
    cases = "\n".join(map(json.dumps, rows))
    run = subprocess.run(command, input=cases, capture_output=True, text=True, check=False)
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
    parser.add_argument("--digits", type=int, default=30, help="the digits to compare, from 30 up")
    arguments = parser.parse_args()

    with arguments.cases.open(newline="") as file:
        reader = csv.DictReader(file)
        columns = [name for name in reader.fieldnames or () if name != "reference"]
        rows = [{name: row[name] for name in columns} for row in reader]
    oracle = Oracle(arguments.cache, arguments.seconds, arguments.digits)
    writer = csv.DictWriter(sys.stdout, [*columns, "reference"], lineterminator="\n")
    writer.writeheader()
    verdicts: Counter[str] = Counter()
    results = run_program(arguments.program, rows, arguments.digits)
    shortfalls = [pair for pair in zip(rows, results) if pair[0].get("quantity") == "expected-shortfall"]
    if shortfalls:
        cases = [row | {"quantity": "quantile"} for row, _ in shortfalls]
        roots = run_program(arguments.program, cases, arguments.digits + 2 * SPARE_DIGITS)
        for (_, result), root in zip(shortfalls, roots, strict=True):
            result["quantile"] = root["value"]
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

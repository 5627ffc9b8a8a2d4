"""What every section needs: reference rows, timed runs, and checks of their values."""

import csv
import importlib
import io
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REFERENCE_DATA = ROOT / "reference-data"

Row = dict[str, str]


@dataclass(frozen=True)
class Figure:
    """One measurement, with its target if it has one."""

    name: str
    value: float
    detail: str = ""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def is_met(self) -> bool:
        too_low = self.at_least is not None and self.value < self.at_least
        too_high = self.at_most is not None and self.value > self.at_most
        return not (too_low or too_high)

    def __str__(self) -> str:
        limits = (("at least", self.at_least), ("at most", self.at_most))
        target = ", ".join(f"{words} {limit:g}" for words, limit in limits if limit is not None)
        verdict = f"[{target}: {'met' if self.is_met else 'MISSED'}]" if target else ""
        return f"{self.name:<52} {self.value:>8.3g}  {self.detail} {verdict}".rstrip()


@dataclass(frozen=True)
class Run:
    """One run of the program, from its start to its exit."""

    rows: list[Row]
    cpu_seconds: float
    wall_seconds: float
    peak_megabytes: float

    @property
    def values(self) -> list[str]:
        return [row["value"] for row in self.rows]


@dataclass(frozen=True)
class Program:
    path: Path

    def run(self, *arguments: str) -> Run:
        """Runs a command whose output, if any, is CSV."""
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as log:
            start = time.perf_counter()
            child = subprocess.Popen([str(self.path), *arguments], stdout=output, stderr=log)
            _, status, usage = os.wait4(child.pid, 0)
            wall_seconds = time.perf_counter() - start
            child.returncode = os.waitstatus_to_exitcode(status)
            if child.returncode != 0:
                log.seek(0)
                sys.exit(f"tempered exited with {child.returncode}:\n{log.read().decode()}")
            output.seek(0)
            rows = list(csv.DictReader(io.StringIO(output.read().decode())))
        # The peak is never below this script's own size, which the child has until it starts.
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Run(rows, usage.ru_utime + usage.ru_stime, wall_seconds, peak_bytes / 1e6)

    def table(self, rows: list[Row], *options: str) -> Run:
        """Runs `tempered table` on the rows."""
        with tempfile.NamedTemporaryFile("w", suffix=".csv", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
            file.flush()
            return self.run("table", file.name, *options)

    def checked_table(self, rows: list[Row], digits: int, *options: str) -> Run:
        """As `table`, where every value must be the correctly rounded reference."""
        run = self.table(rows, "--digits", str(digits), *options)
        check(rows, run.values, digits)
        return run


def reference_rows(*groups: str, name: str = "cases.csv") -> list[Row]:
    """The rows of a reference file in these groups, or all of them."""
    with (REFERENCE_DATA / name).open(newline="") as file:
        return [row for row in csv.DictReader(file) if not groups or row["group"] in groups]


def check(rows: list[Row], values: list[str], digits: int) -> None:
    """Ends the run unless each value and its row's reference round to the same digits."""
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    for row, value in zip(rows, values, strict=True):
        if context.plus(Decimal(value)) != context.plus(Decimal(row["reference"])):
            sys.exit(f"row {row['id']} is {value}, not {row['reference']}")


def oracle_values(rows: list[Row], digits: int, script: str = "arb_oracle") -> tuple[list[str], float]:
    """The Arb oracle's values on one ray, with 5 more digits, and its CPU time."""
    if str(REFERENCE_DATA) not in sys.path:
        sys.path.append(str(REFERENCE_DATA))
    oracle = importlib.import_module(script)
    start = time.process_time()
    balls = [oracle.value(row, digits, witnesses=1) for row in rows]
    seconds = time.process_time() - start
    return [ball.mid().str(digits + 5, radius=False) for ball in balls], seconds


def oracle_seconds(rows: list[Row], digits: int, script: str = "arb_oracle") -> float:
    """The oracle's CPU time, where its values must match the rows' references."""
    values, seconds = oracle_values(rows, digits, script)
    check(rows, values, digits)
    return seconds

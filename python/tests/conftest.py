import csv
from pathlib import Path

import pytest

import tempered_stable as ts


@pytest.fixture
def call():
    """The CGMY call of the README."""
    law = {"model": "cgmy", "C": 1, "G": 5, "M": 5, "Y": "0.5"}
    return law | {"spot": 100, "strike": 100, "rate": "0.1", "maturity": 1}


@pytest.fixture
def truth():
    """The value of `call`, from the Arb oracle of the reference data."""
    return "19.81294884311873645599193441819185944653"


@pytest.fixture
def exponential():
    """A gamma law of shape 1, so that P(X > x) = exp(-2x)."""
    return {"model": "ts-plus", "alpha_p": 1, "beta_p": 0, "lambda_p": 2}


@pytest.fixture
def best_status(call):
    """A build without MPFR proves nothing."""
    return {"mpfr": "proved", "astro": "estimated"}[ts.price(**call, digits=1).backend]


@pytest.fixture
def family_rows():
    """The first two rows of each group of laws in family.csv, without their empty cells."""
    path = Path(__file__).parents[2] / "reference-data" / "family.csv"
    with path.open(newline="") as file:
        rows = [{name: text for name, text in row.items() if text} for row in csv.DictReader(file)]
    groups = ("nig", "nts", "kou", "merton", "beta-below-0", "untempered", "sato", "located")
    return [row for group in groups for row in [row for row in rows if row["group"] == group][:2]]

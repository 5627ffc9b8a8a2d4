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

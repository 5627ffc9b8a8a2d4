"""A `Result` as a number, and other libraries' numbers as inputs."""

import math
import operator
import pickle
from decimal import Context, Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import tempered_stable as ts


@pytest.fixture
def price(call):
    return ts.price(**call, digits=40)


def test_a_result_is_formatted_and_rounded_from_all_its_digits(price, truth):
    assert [f"{price}", f"{price:.3f}", f"{price:>12.2e}"] == [truth, "19.813", "     1.98e+1"]
    assert f"{price:.35f}" == str(round(price, 35)) == truth[:37] + "5"
    assert (round(price), int(price)) == (20, 19)


def test_a_difference_keeps_the_digits_that_a_double_would_lose(price, truth):
    error = Fraction(truth) - Fraction(float(truth))
    assert price - float(truth) == float(error) == -(np.float64(truth) - price) != 0
    assert price - Decimal(truth[:30]) == Decimal(truth) - Decimal(truth[:30]) != 0
    assert price - price == 0 and (1 + price) - price == pytest.approx(1)
    assert float(2 * (price / Fraction(1, 3))) == pytest.approx(6 * float(truth))
    assert (-price).value == Decimal("-" + truth) and abs(-price) == price
    with pytest.raises(TypeError):
        price - "1"


def test_a_result_compares_and_hashes_as_its_value(price, truth):
    assert 19 < price <= Decimal(truth) == price != float(truth)
    assert not operator.lt(price, math.nan) and max(price, 1) is price
    assert len({price, Decimal(truth), pickle.loads(pickle.dumps(price))}) == 1


def test_pytest_approx_takes_a_result_on_either_side(price):
    assert price == pytest.approx(19.812948843) and 19.812948843 == pytest.approx(price)
    assert price != pytest.approx(19.8129) and 19.8129 != pytest.approx(price)
    assert price == pytest.approx(Decimal("19.8129488"))
    assert [19.81295] == pytest.approx([price], abs=1e-5)


def test_an_mpf_is_exact_alone_in_a_list_and_in_a_table(exponential):
    with mpmath.workdps(60):
        x = 1 + mpmath.mpf(2) ** -90
        expected = Context(prec=40).plus(Decimal(mpmath.nstr(mpmath.exp(-2 * x), 55)))
        assert abs(mpmath.exp(-2 * x) - ts.sf(**exponential, x=x, digits=40)) < 1e-40
    # The precision of mpmath at the time of the call changes nothing.
    assert ts.sf(**exponential, x=x, digits=40).value == expected
    assert ts.sf(**exponential, x=[x, -x], digits=40).value.tolist() == [expected, 1]
    assert ts.table([{"x": x}], **exponential, quantity="sf", digits=40)["value"][0] == expected


@pytest.mark.parametrize("text", ["nan", "inf", "1e1000000000", "1e-1000000000"])
def test_an_mpf_that_is_no_input_is_an_error_that_names_it(exponential, text):
    with pytest.raises(ts.InputError) as caught:
        ts.sf(**exponential, x=mpmath.mpf(text))
    assert caught.value.input == "x"


def test_a_result_is_an_input(exponential):
    median = ts.quantile(**exponential, probability=0.5)
    assert abs(ts.cdf(**exponential, x=median) - 0.5) < 1e-29

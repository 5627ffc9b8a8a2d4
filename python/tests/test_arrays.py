import pickle
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import tempered_stable as ts


def test_arrays_broadcast_in_doubles(exponential):
    x, rate = np.linspace(0.1, 3, 5000), np.array([[1], [2], [3]])
    tails = ts.sf(**exponential | {"lambda_p": rate}, x=x)
    assert (tails.backend, tails.value.dtype, tails.value.shape) == ("f64", np.float64, (3, 5000))
    np.testing.assert_allclose(tails, np.exp(-rate * x), rtol=1e-11)
    assert (tails.status == "estimated").all() and (tails.message == "").all()
    assert set(tails.method.flat) <= {"series", "contour"}


def test_each_double_is_within_its_bound_of_the_proved_value(call):
    strikes = np.linspace(60, 160, 21)[::-2]
    doubles = ts.price(**call | {"strike": strikes})
    for strike, value, bound in zip(strikes, doubles.value, doubles.error_bound, strict=True):
        truth = ts.price(**call | {"strike": strike}).value
        assert abs(Decimal(value) - truth) <= Decimal(bound) < Decimal("1e-9")


def test_doubles_do_not_depend_on_the_number_of_threads(call):
    call["strike"] = np.linspace(50, 150, 10_000)
    assert (ts.price(**call, threads=1).value == ts.price(**call, threads=3).value).all()


def test_several_arrays_vary_together_and_words_broadcast_too(call):
    strike, maturity = pd.Series([90.0, 100.0, 100.0, 120.0]), np.array([1, 2, 3, 3], ">f4")
    call |= {"strike": strike, "maturity": maturity, "payoff": [["call"], ["put"]]}
    calls, puts = ts.price(**call).value
    np.testing.assert_allclose(calls - puts, 100 - strike * np.exp(-0.1 * maturity.astype(float)))


def test_with_digits_the_items_of_a_list_stay_exact(exponential):
    tails = ts.sf(**exponential, x=["0.1", 0.1, Fraction(1, 4)], digits=30)
    exact = [Decimal("-0.2"), Decimal.from_float(-0.2), Decimal("-0.5")]
    assert list(tails.value) == [Context(prec=30).exp(power) for power in exact]


def test_inputs_decimal_applies_to_arrays(exponential):
    tails = ts.sf(**exponential, x=np.array([0.1]), digits=30, inputs="decimal")
    assert tails.value[0] == Context(prec=30).exp(Decimal("-0.2"))


def test_integers_beyond_doubles_stay_exact(exponential):
    x = 2**53 + 1
    tails = ts.sf(**exponential, x=np.array([x]), digits=5)
    assert tails.value[0] == Context(prec=5, Emin=-(10**17)).exp(-2 * x)


def test_a_refused_element_costs_no_other(exponential):
    results = ts.sf(**exponential | {"beta_p": [0, 1.5]}, x=1, method="series")
    assert list(results.status) == ["estimated", "failed"]
    assert list(np.isnan(results.value)) == [False, True]
    assert results.message[0] == "" and "series" in results.message[1]
    assert list(pickle.loads(pickle.dumps(results)).status) == ["estimated", "failed"]


@pytest.mark.parametrize(
    ("strike", "complaint"),
    [
        (np.array([[90.0, 100.0], [-1.0, np.nan]]), r"at \[1, 0\]: strike is -1"),
        (np.array([90.0, np.nan]), r"at \[1\]: strike"),
        (np.array([True, False]), "not bool"),
        ([90, True], "not bool"),
        ([[90, 100], [110]], "not list"),
        (np.ma.array([90.0, 100.0], mask=[False, True]), "masked"),
    ],
)
def test_a_bad_element_is_an_error_that_names_it(call, strike, complaint):
    with pytest.raises(ts.InputError, match=complaint) as caught:
        ts.price(**call | {"strike": strike})
    assert caught.value.input == "strike"


def test_shapes_that_do_not_broadcast_are_an_error(call):
    with pytest.raises(ts.InputError, match="maturity has the shape"):
        ts.price(**call | {"strike": [90, 100], "maturity": [1, 2, 3]})


def test_an_empty_array_gives_an_empty_array(call):
    results = ts.price(**call | {"strike": np.empty((0, 3))})
    assert results.value.shape == results.status.shape == (0, 3)

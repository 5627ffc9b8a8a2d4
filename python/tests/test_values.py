import doctest
import math
import pickle
from decimal import Context, Decimal, FloatOperation, localcontext
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import tempered_stable as ts

DIGITS = Context(prec=30, Emin=-(10**17))


def test_a_price_has_its_digits_bound_and_status(call, truth, best_status):
    result = ts.price(**call, digits=40)
    assert (result.value, str(result), float(result)) == (Decimal(truth), truth, float(truth))
    assert 0 < result.error_bound <= Decimal("1e-38")
    assert (result.status, result.message) == (best_status, "")
    assert result.method in ("series", "contour")


def test_the_examples_in_the_docstring_and_the_guide_hold():
    guide = doctest.testfile("../../docs/python.md", encoding="utf-8")
    for results in (doctest.testmod(ts), guide):
        assert results.failed == 0 < results.attempted


def test_the_readmes_example_prints_the_price(truth, capsys):
    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    exec(readme.split("```python")[1].split("```")[0], {})  # noqa: S102
    assert capsys.readouterr().out == truth + "\n"


def test_the_users_decimal_context_changes_nothing(call, truth):
    with localcontext(Context(prec=3, Emax=1, Emin=-1, capitals=0, traps=[FloatOperation])):
        result = ts.price(**call | {"Y": 0.5, "spot": Decimal("1e2")}, digits=40)
    assert str(result.value) == truth


def test_the_law_matches_its_closed_form(exponential):
    assert ts.sf(**exponential, x=1).value == DIGITS.exp(-2)
    assert ts.quantile(**exponential, probability="1-1/e/e").value == 1
    assert float(ts.pdf(**exponential, x=1)) == pytest.approx(2 * math.exp(-2), rel=1e-15)
    assert float(ts.cdf(**exponential, x=1)) == pytest.approx(-math.expm1(-2), rel=1e-15)


def test_zero_infinity_and_huge_exponents_are_decimals(exponential):
    assert ts.sf(**exponential, x=10**9).value == DIGITS.exp(-2 * 10**9)
    assert ts.pdf(**exponential | {"alpha_p": "1/2"}, x=0).value == Decimal("Infinity")
    zero = ts.cdf(**exponential, x=-1)
    assert (zero.value, zero.error_bound) == (0, 0)


def test_an_exponent_beyond_decimal_is_refused_whatever_the_context(exponential):
    with localcontext(Context(traps=[])), pytest.raises(ts.Refusal):
        ts.sf(**exponential, x=3 * 10**18)


@pytest.mark.parametrize(
    ("x", "reading", "exact"),
    [
        ("0.1", None, Decimal("0.1")),
        (Decimal("0.1"), None, Decimal("0.1")),
        (Fraction(1, 10), None, Decimal("0.1")),
        (np.int8(3), None, Decimal(3)),
        (0.1, None, Decimal.from_float(0.1)),
        (np.float64(0.1), None, Decimal.from_float(0.1)),
        (np.array(0.1), None, Decimal.from_float(0.1)),
        (np.float32(0.1), None, Decimal("0.100000001490116119384765625")),
        (0.1, "decimal", Decimal("0.1")),
        (np.float64(0.1), "decimal", Decimal("0.1")),
        (np.float32(0.1), "decimal", Decimal("0.1")),
        ("0.1", "f64", Decimal.from_float(0.1)),
        (5e-324, None, Decimal.from_float(5e-324)),
    ],
)
def test_each_type_of_number_means_what_it_should(exponential, x, reading, exact):
    expected = DIGITS.exp(Context(prec=2000).multiply(-2, exact))
    assert ts.sf(**exponential, x=x, inputs=reading).value == expected


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("strike", v) for v in (True, np.True_, math.nan, math.inf, None, 1j, b"1", "1,5", -1)],
        ("strike", Decimal("NaN")),
        ("strike", "\ud800"),
        ("maturity", np.timedelta64(30, "D")),
        ("Y", 2),
        ("model", "heston"),
        ("payoff", 1),
        ("sigma", 1),
        ("x", 1),
        ("strik", 1),
        ("digits", 1.5),
        ("digits", True),
        ("digits", -1),
        ("threads", 0),
        ("inputs", "float"),
    ],
)
def test_a_bad_argument_is_an_error_that_names_it(call, name, value):
    with pytest.raises(ts.InputError, match=name) as caught:
        ts.price(**call | {name: value})
    assert caught.value.input == name
    assert "--" not in str(caught.value)


@pytest.mark.parametrize("name", ["model", "C", "strike"])
def test_a_missing_input_is_named(call, name):
    del call[name]
    with pytest.raises(ValueError, match=f"{name} is missing"):
        ts.price(**call)


@pytest.mark.parametrize(
    "option", [{"digits": 0}, {"method": "cos"}, {"backend": "gpu"}, {"summation": "quick"}]
)
def test_the_engines_complaint_about_an_option_names_it(call, option):
    [name] = option
    for function in (ts.price, ts.explain):
        with pytest.raises(ts.InputError, match=name) as caught:
            function(**call, **option)
        assert caught.value.input == name


def test_a_function_of_the_law_takes_no_other_quantity(exponential):
    with pytest.raises(ts.InputError, match="quantity"):
        ts.sf(**exponential, x=1, quantity="cdf")


def test_options_reach_the_engine(call, truth):
    assert ts.price(**call, method="contour", threads=1).method == "contour"
    assert ts.price(**call | {"Y": "0.3", "C": "0.1"}, terms=3).status == "partial"
    double = ts.price(**call, backend="f64", tolerance=1e-8)
    assert double.backend == "f64"
    assert abs(double.value - Decimal(truth)) <= double.error_bound < Decimal("1e-6")


def test_results_and_exceptions_survive_pickling(call):
    result = ts.price(**call)
    assert pickle.loads(pickle.dumps(result)) == result
    for change, kind in [
        ({"Y": 3}, ts.InputError),
        ({"summation": "kahan"}, ts.InputError),
        ({"Y": "1.5", "method": "series"}, ts.Refusal),
    ]:
        with pytest.raises(kind) as caught:
            ts.price(**call | change)
        copy = pickle.loads(pickle.dumps(caught.value))
        assert (type(copy), str(copy)) == (caught.type, str(caught.value))
        assert vars(copy) == vars(caught.value)


def test_the_assertion_passes_what_is_accurate(call, truth):
    ts.assert_accurate(19.812948843, **call)
    ts.assert_accurate(float(truth), **call, ulps=0)
    ts.assert_accurate(19.8129, **call, atol=1e-4, rtol=0)
    ts.assert_accurate(truth, **call, as_printed=True)


@pytest.mark.parametrize("candidate", [19.8129, math.nan, math.inf, "abc"])
def test_a_failed_assertion_shows_the_inputs_and_the_truth(call, truth, candidate):
    with pytest.raises(AssertionError, match=f"(?s)not accurate.*strike=100.*{truth[:20]}"):
        ts.assert_accurate(candidate, **call)


def test_the_assertion_names_the_element_that_fails(exponential):
    x = np.array([0.5, 1.0, 2.0])
    tails = np.exp(-2 * x)
    ts.assert_accurate(tails, **exponential, quantity="sf", x=x, rtol=1e-14)
    tails[2] *= 1.001
    with pytest.raises(AssertionError, match=r"^the candidate at \[2\] is not accurate"):
        ts.assert_accurate(tails, **exponential, quantity="sf", x=x)


def test_the_assertion_never_passes_for_want_of_a_truth_or_a_candidate(call):
    with pytest.raises(AssertionError, match="cannot be judged"):
        ts.assert_accurate(1.0, **call | {"Y": "1.5"}, method="series")
    with pytest.raises(AssertionError, match="(?s)candidate: 19.8\n.*no last printed place"):
        ts.assert_accurate(19.8, **call, as_printed=True)
    with pytest.raises(AssertionError, match="no candidate"):
        ts.assert_accurate([], **call)


def test_a_diffusion_and_black_scholes_are_keywords_like_any_other():
    market = {"spot": 100, "strike": "131.3", "rate": "-0.0047", "dividend": "0.033"}
    delta = ts.price(model="bs", sigma="0.281", **market, maturity="0.748", quantity="delta", digits=20)
    assert str(delta) == "0.12919122933425849024"
    law = {"model": "cgmy", "C": "0.0279", "G": "9.61", "M": "17.6", "Y": 1, "maturity": "0.319"}
    tails = ts.cdf(**law, x="0.179", diffusion=["0.00997", "0"], digits=20)
    assert str(tails.value[0]) == "0.99939089842206174978" != str(tails.value[1])
    with pytest.raises(ts.InputError, match="diffusion"):
        ts.cdf(**law, x=0, sigma="0.2")


def test_the_wider_family_and_its_options_are_keywords_like_any_other(family_rows):
    for row in family_rows:
        function = getattr(ts, row["quantity"] if "x" in row else "price")
        inputs = {name: text for name, text in row.items() if name not in ("id", "group", "reference")}
        if "x" in row:
            del inputs["quantity"]
        assert Decimal(str(function(**inputs, digits=20))) == Context(prec=20).plus(Decimal(row["reference"]))
    with pytest.raises(ts.InputError, match="x_mean"):
        ts.cdf(model="bs", sigma=1, x=0, x_shift=1, x_mean=1)


def test_the_functions_of_mpfr_alone_give_the_same_digits(call, truth, best_status):
    if best_status == "proved":
        assert str(ts.price(**call, digits=40, mpfr_functions=True)) == truth
        assert str(ts.table([call], digits=40, mpfr_functions=True)["value"][0]) == truth
    with pytest.raises(ts.InputError, match="mpfr"):
        ts.price(**call, backend="f64", mpfr_functions=True)

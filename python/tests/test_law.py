"""`law` beside SciPy's own distributions, the new quantities, and the calibration example."""

import math
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import tempered_stable as ts

GAMMA = {"model": "ts-plus", "alpha_p": 2.5, "beta_p": 0, "lambda_p": 4, "x_shift": 1}
PAIRS = [
    (GAMMA, stats.gamma(2.5, loc=1, scale=0.25)),
    ({"model": "bs", "sigma": 0.5, "maturity": 4, "x_mean": 1.5}, stats.norm(1.5, 1)),
    ({"model": "bg", "alpha_p": 1, "lambda_p": 2, "alpha_m": 1, "lambda_m": 2}, stats.laplace(0, 0.5)),
]


@pytest.mark.parametrize(("inputs", "theirs"), PAIRS)
def test_every_method_gives_what_scipy_gives(inputs, theirs):
    ours = ts.law(**inputs)
    xs = np.array([[-3, 0.5, 1.25], [2, 9, math.nan]])
    for name in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf"):
        np.testing.assert_allclose(getattr(ours, name)(xs), getattr(theirs, name)(xs), rtol=1e-11)
    probabilities = [-0.1, 0, 1e-20, 0.3, 0.999, 1, math.nan]
    for name in ("ppf", "isf"):
        expected = getattr(theirs, name)(probabilities)
        np.testing.assert_allclose(getattr(ours, name)(probabilities), expected, rtol=1e-11)
    np.testing.assert_allclose(ours.stats("ksvm"), theirs.stats("mvsk"), rtol=1e-14)
    np.testing.assert_allclose(ours.interval(0.9), theirs.interval(0.9), rtol=1e-11)
    for name in ("mean", "var", "std", "median", "support"):
        assert getattr(ours, name)() == pytest.approx(getattr(theirs, name)(), rel=1e-12)
    assert isinstance(ours.cdf(2), float)
    assert list(ours.cdf([-math.inf, math.inf])) == [0, 1]


def test_what_no_double_holds_is_zero_and_keeps_its_logarithm():
    normal = ts.law(model="bs", sigma=1)
    assert list(normal.pdf([50, 1e12])) == [0, 0]
    assert normal.logsf(1e12) == pytest.approx(-5e23)


def test_with_digits_it_gives_decimals():
    law = ts.law(**GAMMA | {"alpha_p": 2}, digits=25)
    assert law.std() == Decimal("0.3535533905932737622004222")
    assert law.stats("sk") == (Decimal("1.414213562373095048801689"), 3)
    # The sf is (1 + 4 (x - 1)) exp(-4 (x - 1)), which at 5/4 is 2/e.
    assert list(law.sf(["5/4", 0])) == [Decimal("0.7357588823428846431910475"), 1]
    assert law.isf("2/e") == Decimal("1.25")
    assert ts.law(**{**GAMMA, "x_shift": "1/3"}, digits=3).support() == (Decimal("0.333"), math.inf)


def test_a_centred_half_line_ends_at_minus_its_mean_and_a_power_tail_has_no_skewness():
    assert ts.law(model="ts-minus", alpha_m=2, beta_m=0, lambda_m=4, x_mean=1).support() == (-math.inf, 1.5)
    mean, variance, skewness = ts.law(model="fmls", alpha=1.5, sigma=1).stats("mvs")
    assert (mean, variance) == (0, math.inf)
    assert math.isnan(skewness)


def test_scipy_takes_it_and_its_random_values_follow_it():
    inputs, theirs = PAIRS[0]
    law = ts.law(**inputs)
    sample = law.rvs(200, random_state=7)
    np.testing.assert_allclose(sample, theirs.ppf(np.random.default_rng(7).random(200)), rtol=1e-11)
    assert stats.kstest(sample, law.cdf).pvalue == pytest.approx(stats.kstest(sample, theirs.cdf).pvalue)
    _, (slope, _, correlation) = stats.probplot(sample, dist=law)
    assert correlation > 0.99
    assert slope == pytest.approx(1, abs=0.15)
    assert law.rvs((2, 3), np.random.RandomState(1)).shape == (2, 3)
    assert isinstance(law.rvs(), float)


def test_bad_inputs_and_values_that_do_not_exist_raise():
    for inputs, name in [({"sigma": -1}, "sigma"), ({"sigma": 1, "x": 0}, "x"), ({"sigma": 1, "spot": 1}, "spot")]:
        with pytest.raises(ts.InputError, match=name):
            ts.law(model="bs", **inputs)
    with pytest.raises(ts.InputError, match="one value"):
        ts.law(model="bs", sigma=[1, 2])
    with pytest.raises(ts.Refusal, match="at x=0.*limits"):
        ts.law(model="kou", sigma=0, intensity=1, p_up=0.5, eta_p=2, eta_m=3).pdf([1, 0])


def test_the_new_quantities_and_wrt_have_functions_and_keywords():
    normal = {"model": "bs", "sigma": 2}
    assert float(ts.expected_shortfall(**normal, probability="0.5")) == pytest.approx(2 * math.sqrt(2 / math.pi))
    assert list(ts.cumulant(**normal, order=[1, 2]).value) == [0, 4]
    for ours, theirs in ((ts.log_pdf, "logpdf"), (ts.log_cdf, "logcdf"), (ts.log_sf, "logsf")):
        assert float(ours(**normal, x=3)) == pytest.approx(getattr(stats.norm(0, 2), theirs)(3))
    vega = ts.price(**normal, spot=1, strike=1, maturity=1, wrt=["sigma"])
    assert vega.value == pytest.approx([stats.norm.pdf(1)])
    with pytest.raises(ts.InputError, match="parameter of bs") as caught:
        ts.pdf(**normal, x=0, wrt="C")
    assert caught.value.input == "wrt"


def test_the_calibration_reaches_the_best_known_fit_and_proves_its_prices(tmp_path):
    script, plot = Path(__file__).parents[2] / "examples" / "calibrate.py", tmp_path / "fit.svg"
    done = subprocess.run([sys.executable, script, "--plot", plot], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    errors = dict(re.findall(r"^(.+?) +error (\S+)  75 of 75 prices proved", done.stdout, re.MULTILINE))
    assert list(errors) == ["VG", "CGMY", "NIG", "VG, Sato"]
    assert float(errors["CGMY"]) <= 2.72
    assert float(errors["VG, Sato"]) < float(errors["VG"])
    assert "root mean square error" in plot.read_text()

import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import pytest

import tempered_stable as ts


def test_explain_gives_the_value_and_the_condition_numbers(exponential):
    report = ts.explain(**exponential, quantity="sf", x=3, digits=10)
    # The value is exp(-6), and its elasticity in x is 6.
    assert report["value"] == Decimal("0.002478752177")
    assert report["condition"]["x"] == pytest.approx(6, rel=1e-3)


def test_explain_names_an_input_that_is_out_of_range(call):
    with pytest.raises(ts.InputError, match="Y is 2") as caught:
        ts.explain(**call | {"Y": 2})
    assert caught.value.input == "Y"


def test_sweep_has_a_row_for_each_point_and_draws_them(exponential, tmp_path):
    plot = tmp_path / "sweep.svg"
    rows = ts.sweep(**exponential, quantity="sf", x=[0.1, 1, 3], digits=10, plot=plot)
    assert list(rows["x"]) == [0.1, 1, 3]
    assert rows["value"][2] == Decimal("0.002478752177")
    assert list(rows["condition_x"]) == pytest.approx([0.2, 2, 6], rel=1e-3)
    assert ElementTree.parse(plot).getroot().tag.endswith("svg")


def test_compare_sets_the_methods_beside_the_truth(call, truth):
    rows = ts.compare(**call, only=["contour", "cos"], points=[16, 512], digits=40)
    assert list(rows["method"]) == ["contour", "cos", "cos"]
    assert rows["value"][0] == Decimal(truth)
    assert rows["abs_error"][2] < 1e-8 < rows["abs_error"][1]


def test_validate_takes_a_sample_or_a_table(call):
    sample = ts.validate(samples=5, seed=1, summation="kahan")
    assert sample["cases"].iloc[-1] == 5 and not sample["broken_bounds"].any()
    with pytest.warns(ts.InputWarning, match="row 2: Y is 2"):
        table = ts.validate([call, call | {"Y": 2}], method=["auto", "contour"], summation="kahan")
    assert table["cases"].iloc[-1] == 1 and table["worst_error"].max() < 1e-12


def test_an_option_of_another_command_is_named():
    with pytest.raises(ts.InputError, match="digits") as caught:
        ts.validate(samples=1, digits=5)
    assert caught.value.input == "digits"


@pytest.mark.parametrize("backend", [None, "f64"])
def test_series_lists_cells_that_add_up_to_the_value(backend):
    case = {"model": "cgmy", "C": "0.2", "G": 2, "M": 3, "Y": "0.3", "quantity": "sf", "x": 1}
    terms = ts.series(**case, backend=backend, digits=12)
    truth = ts.price(**case, method="contour")
    # The row 0 vanishes.
    assert terms[["term", "row", "column"]].iloc[2].tolist() == ["cell", 1, 1]
    assert float(terms["value"].sum()) == pytest.approx(truth, rel=1e-7)
    assert abs(truth - terms["partial_sum"].iloc[-1]) <= terms["partial_sum_error_bound"].iloc[-1] < 1e-9
    with pytest.raises(ts.Refusal, match="beta is 1.5"):
        ts.series(**case | {"Y": "1.5"})


@pytest.mark.parametrize(
    ("function", "keywords", "culprit"),
    [
        (ts.explain, {"budget": -1}, "budget"),
        (ts.explain, {"strike": [1, 2]}, "strike"),
        (ts.sweep, {"strike": [1, 2], "plot": "plot.png"}, "plot"),
        (ts.compare, {"half_width": -1}, "half_width"),
        (ts.compare, {"only": "fft"}, "only"),
        (ts.price, {"tolerance": 1e-8}, "tolerance"),
        (ts.price, {"threads": 5000}, "threads"),
        (ts.price, {"digits": [5, 6]}, "digits"),
    ],
)
def test_an_error_has_its_keyword_as_data(call, function, keywords, culprit):
    with pytest.raises(ts.InputError) as caught:
        function(**call | keywords)
    assert caught.value.input == culprit and "--" not in str(caught.value)


def test_the_example_redraws_the_papers_convergence(tmp_path):
    script = Path(__file__).parents[2] / "examples" / "convergence.py"
    command = [sys.executable, script, "--step", "40", "--plot", tmp_path / "plot.svg"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    # The paper reaches about 1e-10 at the order 80, and its one-sided series does long before.
    two_sided, gamma, one_sided = (float(line.split()[-5]) for line in lines)
    assert 1e-11 < two_sided < 1e-9 and 1e-11 < gamma < 1e-8 and one_sided < 1e-13
    assert ElementTree.parse(tmp_path / "plot.svg").getroot().tag.endswith("svg")

from decimal import Decimal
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

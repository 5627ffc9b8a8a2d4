"""Definitions, dates and unread columns, and frames and arrays that used to be misread."""

import datetime
import warnings
from decimal import Decimal
from fractions import Fraction

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import tempered_stable as ts
from tempered_stable.dask import map_partitions

pytestmark = pytest.mark.filterwarnings("ignore::tempered_stable.InputWarning")

FROM_DATES = {"maturity": "days(date, expiry)/365"}


def without(inputs, *names):
    return {name: value for name, value in inputs.items() if name not in names}


def values(frame):
    return [str(value) for value in frame["value"]]


def test_single_values_and_arrays_take_definitions(call, truth):
    annual = call | {"rate": "exp(0.1)-1", "let": {"rate": "ln(1+rate)"}, "digits": 40}
    assert str(ts.price(**annual).value) == truth
    ts.assert_accurate(truth, **annual, as_printed=True)
    # sigma is no input of cgmy, but the definition reads it.
    foreign = without(call, "rate") | {"let": {"k": 20, "rate": "sigma/k"}, "digits": 40}
    prices = ts.price(**foreign, sigma=np.array([0.0, 1.0, 2.0])).value
    assert str(prices[2]) == truth and prices[0] < prices[1] < prices[2]
    with pytest.raises(ts.InputError, match=r"at \[1\].*let `rate`"):
        ts.price(**foreign, sigma=[1.0, np.nan])
    with pytest.warns(ts.InputWarning, match="reading let `r` as rate"):
        assert str(ts.price(**without(call, "rate"), let={"r": "0.1"}, digits=40).value) == truth
    for wrong in ("rate=1", {"rate": "1+"}, {"rat": 1}, {"rate": [1, 2]}):
        with pytest.raises(ts.InputError):
            ts.price(**without(call, "rate"), let=wrong)


def test_a_law_takes_definitions():
    clock = {"beta": "theta/sigma^2", "alpha": "sqrt(beta^2+1/(nu*sigma^2))", "delta": "sigma/sqrt(nu)"}
    law = ts.law(model="nig", sigma="0.2", theta="-0.1", nu="0.3", let=clock, digits=20)
    # A Brownian motion on a clock of mean 1 and variance nu has the variance sigma² + theta² nu.
    assert law.stats() == (Decimal("-0.1"), Decimal("0.043"))
    moved = ts.law(model="ts-plus", alpha_p=1, beta_p=0, lambda_p=2, let={"x_shift": "3/lambda_p"})
    assert moved.support() == (1.5, np.inf)


def test_a_sweep_takes_definitions(call, truth):
    swept = ts.sweep(**call | {"rate": [5, 10]}, let={"rate": "rate/100"}, budget=0.01, digits=40)
    assert values(swept)[1] == truth and list(swept["rate"]) == ["5/100", "10/100"]


def test_dates_of_every_type_give_the_maturity(call, truth):
    frame = pd.DataFrame({"date": pd.to_datetime(["2002-02-01"] * 2), "expiry": [datetime.date(2003, 2, 1), "1/2/2003"]})
    inputs = without(call, "maturity") | {"digits": 40}
    assert list(ts.table(frame, **inputs, let=FROM_DATES)["status"] == "failed") == [False, True]
    assert values(ts.table(frame, **inputs, let=FROM_DATES, dates="dmy")) == [truth] * 2
    assert 'let={"maturity": "days(date, expiry)/365"}' in ts.table(frame.assign(id=1), **inputs)["message"][0]


def test_a_result_gives_the_same_values_without_its_definitions(call, truth):
    for source in ([{"r": "exp(0.1)-1"}], pd.DataFrame({"rate": ["exp(0.1)-1"]})):
        first = ts.table(source, **without(call, "rate"), let={"rate": "ln(1+rate)"}, digits=40)
        assert values(first) == values(ts.table(first, digits=40)) == [truth]


def test_unread_numbers_get_a_note_and_no_warning(call, capsys):
    frame = pd.DataFrame({"id": [1], "barrier": [80.0]})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ts.table(frame, **call)
    assert capsys.readouterr().err.count("note: no row reads the numbers in column `barrier`") == 1
    with pytest.raises(ts.InputError, match="barrier"):
        ts.table(frame, **call, strict=True)
    ts.table(frame, **call, strict=True, ignore="barrier")
    assert capsys.readouterr().err == ""


def test_inputs_in_an_index_are_read(call, truth):
    frame = pd.DataFrame({"rate": ["0.1"], "trade": [7], "strike": [100]}).set_index(["rate", "trade"])
    priced = ts.table(frame, **without(call, "rate", "strike"), digits=40, strict=True)
    assert values(priced) == [truth]
    assert priced.index.equals(frame.index) and "rate" not in priced.columns
    lazy = dd.from_pandas(frame.reset_index("trade"), npartitions=1)
    assert values(map_partitions(ts.table, lazy, **without(call, "rate", "strike"), digits=40).compute()) == [truth]


def test_an_index_or_columns_without_plain_names_are_not_passed_over(call, truth):
    inputs = without(call, "rate") | {"digits": 40}
    unnamed = pd.DataFrame({"id": [1]}, index=[0.1])
    assert "rate would take its default" in ts.table(unnamed, **inputs)["message"].iloc[0]
    assert values(ts.table(unnamed, **inputs, map={"rate": "index"}, inputs="decimal")) == [truth]
    with pytest.raises(ts.InputError, match="several levels"):
        ts.table(pd.DataFrame({("market", "rate"): [0.1]}), **inputs)


def test_dask_does_not_depend_on_the_partitions(call, truth, capsys):
    frame = pd.DataFrame({"model": ["cgmy", "bs"], "days": [365, 365], "bid": [1.0, 2.0]})
    inputs = without(call, "model", "maturity") | {"sigma": "0.2", "let": {"maturity": "days/365"}, "digits": 40}
    parts = map_partitions(ts.table, dd.from_pandas(frame, npartitions=2), **inputs).compute(scheduler="sync")
    assert capsys.readouterr().err.count("`bid`") == 1
    assert values(parts) == values(ts.table(frame, **inputs)) and values(parts)[0] == truth
    with pytest.raises(ts.InputError, match="x is not an input of price"):
        map_partitions(ts.table, dd.from_pandas(frame, npartitions=2), **inputs, x=1)
    with pytest.raises(ts.InputError, match="sigma is not an input of cgmy"):
        map_partitions(ts.table, dd.from_pandas(frame[["days"]], npartitions=2), **inputs, model="cgmy")


def test_the_recipe_for_dask_keeps_a_lost_value(call, tmp_path):
    path = tmp_path / "rates.csv"
    path.write_text("id,rate\n1,NA\n2,0.1\n")
    frame = dd.read_csv(path, dtype=str, keep_default_na=False)
    priced = map_partitions(ts.table, frame, **without(call, "rate")).compute(scheduler="sync")
    assert list(priced["status"] == "failed") == [True, False]


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float32[pyarrow]", "category"])
def test_float32_of_any_kind_is_its_own_shortest_decimal(call, truth, dtype):
    rates = pd.Series([0.1], dtype="float32").astype(dtype)
    inputs = without(call, "rate") | {"inputs": "decimal", "digits": 40}
    assert values(ts.table(pd.DataFrame({"rate": rates}), **inputs)) == [truth]
    with_gap = pd.DataFrame({"rate": pd.Series([0.1, None], dtype="float32").astype(dtype)})
    assert values(ts.table(with_gap, **inputs, rate="0.1")) == [truth] * 2
    for array in (rates, [rates], pa.array([0.1], pa.float32())):
        assert str(ts.price(**inputs, rate=array).value.flat[0]) == truth


def test_masks_and_bytes_are_refused(call):
    masked = np.ma.array([90.0, 100.0], mask=[True, False])
    for strike in ([masked], [[masked]], np.array([b"100"]), [b"100"], np.bytes_(b"100")):
        with pytest.raises(ts.InputError, match="strike"):
            ts.price(**call | {"strike": strike})
    with pytest.raises(ts.InputError, match="masked"):
        ts.law(model="bs", sigma=1).cdf([masked])


def test_a_month_is_refused_and_a_fraction_is_not(call):
    with pytest.raises(ts.InputError, match="date"):
        ts.price(**call | {"maturity": "03/2027"})
    assert ts.price(**call | {"maturity": Fraction(3, 2027)}).value == ts.price(**call | {"maturity": "6/4054"}).value

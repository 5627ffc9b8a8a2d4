from decimal import Context, Decimal
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import tempered_stable as ts

RESULTS = ["value", "error_bound", "status", "method", "backend", "message"]
TENTH = Context(prec=30).exp(Decimal("-0.2"))
DOUBLE_TENTH = Context(prec=30).exp(Decimal.from_float(-0.2))


@pytest.fixture
def tail(exponential):
    return exponential | {"quantity": "sf"}


def test_a_frame_keeps_its_index_and_its_columns(tail, best_status):
    columns = {
        "when": pd.to_datetime(["2020-01-01"] * 3),
        "x": ["0.1", 0.1, "?"],
        "value": 7,
        5: "",
    }
    source = pd.DataFrame(columns, index=pd.Index(["b", "a", "b"], name="key"))
    before = source.copy()
    result = ts.table(source, **tail)
    pd.testing.assert_frame_equal(source, before)
    pd.testing.assert_frame_equal(
        result.iloc[:, :4], source.rename(columns={"value": "input_value"})
    )
    assert list(result.columns[4:]) == [*tail, *RESULTS]
    assert list(result["value"]) == [TENTH, DOUBLE_TENTH, None]
    assert list(result["status"]) == [best_status, best_status, "failed"]
    assert result["message"].iloc[2].startswith("column `x`")


@pytest.mark.parametrize("function", [ts.table, ts.check])
def test_an_empty_frame_gives_the_same_columns_and_types(tail, function):
    source = pd.DataFrame({"x": [0.5], "candidate": [0.3]})
    pd.testing.assert_frame_equal(function(source[:0], **tail), function(source, **tail)[:0])


def test_a_path_keeps_decimals_exact_and_a_frame_of_floats_does_not(tail, tmp_path):
    path = tmp_path / "cases.csv"
    path.write_text("note,x\n=1+1,0.1\n")
    assert ts.table(path, **tail).loc[0, ["note", "value"]].tolist() == ["=1+1", TENTH]
    assert ts.table(str(path), **tail, inputs="f64")["value"][0] == DOUBLE_TENTH
    assert ts.table(pd.read_csv(path), **tail)["value"][0] == DOUBLE_TENTH
    assert ts.table(pd.read_csv(path), **tail, inputs="decimal")["value"][0] == TENTH


def test_a_table_of_its_own_output_gives_the_same_values(tail):
    first = ts.table([{"x": "0.1"}, {"x": 0.1}], **tail)
    assert list(ts.table(first)["value"]) == list(first["value"]) == [TENTH, DOUBLE_TENTH]


@pytest.mark.parametrize("decimal", [None, "comma"])
def test_a_float_beside_decimal_commas_keeps_its_point(tail, decimal):
    result = ts.table([{"x": "0,1"}, {"x": 1.125}], **tail, decimal=decimal)
    assert list(result["value"]) == [TENTH, Context(prec=30).exp(Decimal("-2.25"))]


def test_a_missing_cell_takes_the_keyword(tail):
    source = pd.DataFrame({"x": pd.array([None, np.nan, pd.NA, pd.NaT], object)})
    with pytest.warns(ts.InputWarning, match="^x applies only where"):
        assert list(ts.table(source, **tail, x="0.1")["value"]) == [TENTH] * 4


def test_a_truth_value_in_a_cell_is_no_number(tail):
    assert ts.table(pd.DataFrame({"x": [True]}), **tail)["status"][0] == "failed"


def test_columns_are_mapped_and_ignored(tail):
    source = pd.DataFrame({"level": ["0.1"], "T": [9]})
    with pytest.warns(ts.InputWarning, match="reading column `level` as x"):
        assert ts.table(source, **tail, map={"x": "level"}, ignore="T")["value"][0] == TENTH


def test_the_f64_backend_gives_columns_of_doubles(tail):
    result = ts.table(pd.DataFrame({"x": [1.0, None]}), **tail, backend="f64")
    np.testing.assert_allclose(result["value"], [np.exp(-2), np.nan], rtol=1e-13)
    assert result["error_bound"].dtype == np.float64


@pytest.mark.parametrize(
    ("name", "value"),
    [("strike", 1), ("maturity", "soon"), ("maturity", [1, 2]), ("map", {"colour": "x"})],
)
def test_a_bad_keyword_is_an_error_that_names_it(tail, name, value):
    with pytest.raises(ts.InputError, match=name) as caught:
        ts.table([{"x": 1}], **tail, **{name: value})
    assert caught.value.input == name
    assert "--" not in str(caught.value)


def test_a_source_that_cannot_be_read_is_an_error(tmp_path):
    with pytest.raises(FileNotFoundError):
        ts.table(tmp_path / "absent.csv")
    with pytest.raises(ts.InputError, match="source must be"):
        ts.table({"x": [1]})


def test_check_gives_a_verdict_for_each_row(tail, tmp_path):
    source = pd.DataFrame({"x": [1, 1, 1, "?"], "mine": [np.exp(-2), 0.135, np.nan, 1]})
    result = ts.check(source, **tail, column="mine", rtol=1e-15, junit=tmp_path / "report.xml")
    assert list(result["verdict"]) == ["pass", "fail", "fail", "error"]
    assert result["abs_error"][1] == pytest.approx(np.exp(-2) - 0.135, rel=1e-2)
    assert len(list(ElementTree.parse(tmp_path / "report.xml").iter("testcase"))) == 4


def test_only_a_decimal_has_a_last_printed_place(tail):
    candidates = ["0.135", Decimal("0.1350"), 0.135]
    source = [{"x": 1, "candidate": candidate} for candidate in candidates]
    assert list(ts.check(source, **tail, as_printed=True)["verdict"]) == ["pass", "fail", "error"]


@pytest.mark.parametrize("function", [ts.table, ts.check])
def test_progress_ends_with_all_the_rows(tail, function, capsys):
    source, calls = [{"x": x, "candidate": 1} for x in range(600)], []
    function(source, **tail, progress=lambda done, total: calls.append((done, total)))
    assert calls[-1] == (600, 600) and calls == sorted(calls)
    assert capsys.readouterr().err == ""
    function(source, **tail, progress=True)
    assert capsys.readouterr().err.rstrip().endswith("600 of 600 rows")


def test_an_exception_in_the_progress_function_stops_the_table(call):
    rows = [call | {"maturity": months / 12} for months in range(1, 2000)]
    with pytest.raises(ZeroDivisionError):
        ts.table(rows, digits=1000, method="contour", progress=lambda done, total: 1 / done)


def test_messages_name_keywords_and_leave_the_users_text_alone(tail):
    with pytest.warns(ts.InputWarning, match='pass map={"maturity": "COLUMN"}'):
        result = ts.table([{"x": "--digits x", "tenor": 1}], **tail)
    assert "--digits x" in result["message"][0]

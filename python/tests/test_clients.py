"""The examples that check other libraries run, share their conventions, and report what they find."""

import math
import subprocess
import sys
from pathlib import Path

import pandas as pd

EXAMPLES = Path(__file__).parents[2] / "examples"


def run(script, tmp_path):
    """The report and the verdicts on a small grid."""
    output = tmp_path / "verdicts.csv"
    command = [
        sys.executable,
        EXAMPLES / script,
        "--days",
        "1",
        "365",
        "--strikes",
        "90",
        "--output",
        output,
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    rows = pd.read_csv(output)
    assert set(rows["status"]) == {"proved"}
    return done.stdout, rows


def assert_counts_are_reported(report, rows, tolerances):
    assert set(rows["pricer"]) == set(tolerances)
    for name, own in rows.groupby("pricer"):
        within = ((own["candidate"] - own["value"]).abs() <= tolerances[name]).sum()
        assert f"\n{name}: {within} of {len(own)} within {tolerances[name]:g}\n" in report


def test_quantlib_agrees_at_a_year_and_every_verdict_is_counted(tmp_path):
    report, rows = run("quantlib_vg.py", tmp_path)
    # A wrong day count, compounding or order of parameters would fail these. Where T < nu the
    # analytic engine is itself out of tolerance, while the FFT engine is not.
    sound = rows.query("days == 365 and (nu < 1 or pricer != 'VarianceGammaEngine')")
    assert list(sound["verdict"]) == ["pass"] * 28
    fft = {"FFTVarianceGammaEngine": 0.01, "FFTVarianceGammaEngine, batch": 0.01}
    assert_counts_are_reported(report, rows, {"VarianceGammaEngine": 1e-5, **fft})


def test_pyfeng_agrees_at_a_year_and_every_verdict_is_counted(tmp_path):
    report, rows = run("pyfeng_cgmy.py", tmp_path)
    errors = rows.query("days == 365 and pricer == 'CgmyFft, tuned'")["abs_error"]
    assert len(errors) == 12
    assert (errors < 1e-7).all()
    names = ["CgmyFft", "CgmyFft, tuned", "CgmyCos", "CgmyCos, tuned"]
    assert_counts_are_reported(report, rows, dict.fromkeys(names, 5e-3))


def test_scipy_and_a_pricer_of_nig_kou_and_merton_share_our_conventions(tmp_path):
    report, rows = run("nig_kou_merton.py", tmp_path)
    sound = rows.query("days == 365 and pricer == 'contour'")
    assert set(sound["model"]) == {"nig", "kou", "merton"}
    assert list(sound["verdict"]) == ["pass"] * 12
    assert_counts_are_reported(report, rows, {"cos_improved": 1e-6, "contour": 1e-6})
    assert "\npdf: 21 of 21 within 1e-06" in report


def test_a_wrong_price_a_nan_and_an_exception_are_all_reported(monkeypatch, capsys):
    monkeypatch.syspath_prepend(EXAMPLES)
    from client_report import Pricer, grid, judge, report

    def price(case):
        if case["days"] == 3:
            raise RuntimeError("gave up")
        # Within days, a call at 50 is worth 50 and a put nothing, to well under 0.1.
        return {1: 50.0 if case["payoff"] == "call" else 0.0, 2: 60.0, 4: math.nan}[case["days"]]

    pricer = Pricer("toy", price, atol=0.1)
    models = {"vg": {"model": "vg", "sigma": 0.12, "theta": -0.14, "nu": 0.2}}
    report(pricer, judge(pricer, grid(models, [1, 2, 3, 4], [50.0])))
    text = " ".join(capsys.readouterr().out.split())
    assert "toy: 2 of 8 within 0.1 4 without a price, 0 without a true value" in text
    assert "6e+01* no price* no price* Worst: vg, 2 days, put at 50: 60 for" in text
    assert text.endswith("Raised: gave up")

"""What editors and mypy see."""

import ast
import inspect
from pathlib import Path

from mypy import api

import tempered_stable as ts

SCRIPT = """
import numpy as np
import tempered_stable as ts
mixed = dict(model="bs", sigma=1)
reveal_type(ts.cdf(model="bs", sigma=0.2, x="1/3", digits=20))
reveal_type(ts.cdf(model="bs", sigma=np.float64(0.2), x=1))
reveal_type(ts.cdf(model="bs", sigma=0.2, x=np.linspace(0, 1)))
reveal_type(ts.price(model="bs", sigma=0.2, spot=1, strike=[1, 2], maturity=1))
reveal_type(ts.cdf(**mixed, x=1))
ts.cdf(model="bs", sigma=1, x=1, digts=20)
ts.cdf(model="bs", sigma=1, x=1, digits="20")
ts.cdf(**mixed, y=1)
ts.table("cases.csv", sheet="one", strik=1)
print(f"{ts.cdf(model='bs', sigma=1, x=1) - 0.5:.3f}")
"""


def test_mypy_tells_a_scalar_from_an_array_and_sees_a_wrong_keyword(tmp_path):
    report, _, _ = api.run(["--cache-dir", str(tmp_path), "--follow-imports=silent", "-c", SCRIPT])
    lines = report.splitlines()
    revealed = [line.split('"')[1].split(".")[-1] for line in lines if "Revealed type" in line]
    assert revealed == ["Result", "Result", "Results", "Results", "Any"]
    assert {int(line.split(":")[1]) for line in lines if ": error:" in line} == {10, 11, 12, 13}


def test_the_signatures_and_the_stub_have_every_keyword():
    stub = ast.parse(Path(ts.__file__).with_name("_keywords.pyi").read_text())
    classes = [node for node in stub.body if isinstance(node, ast.ClassDef)]
    typed = {line.target.id for node in classes for line in node.body if isinstance(line, ast.AnnAssign)}
    assert typed == inspect.signature(ts.table).parameters.keys() - {"source", "progress"}
    assert {"model", "strike", "digits"} <= inspect.signature(ts.price).parameters.keys() < typed

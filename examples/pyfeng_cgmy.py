"""Checks PyFENG's CGMY pricers against proved values. See docs/checking.md."""

from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
import pyfeng as pf
from client_report import Case, Pricer, main

# Y = 0 and Y = 1 are left out, since PyFENG documents them as singular.
MODELS = {
    f"Y={Y}": {"model": "cgmy", "C": C, "G": G, "M": M, "Y": Y}
    for C, G, M, Y in [
        (1.0, 3.0, 10.0, 0.1),
        # Y = 0.5, 1.5 and 1.98 are the cases of Fang and Oosterlee (2008).
        (1.0, 5.0, 5.0, 0.5),
        (0.1, 4.0, 12.0, 0.8),
        (0.02, 2.0, 10.0, 1.3),
        (1.0, 5.0, 5.0, 1.5),
        (1.0, 5.0, 5.0, 1.98),
    ]
}
# PyFENG states no tolerance. Its test suite lets the two pricers differ by this much, at a spot of 100.
ATOL = 5e-3


def price(kind: Any, case: Case, **settings: Any) -> float:
    """The price by the class `kind`, with the attributes in `settings` changed from their defaults."""
    model = kind(**{name: case[name] for name in "CGMY"}, intr=case["rate"], divr=case["dividend"])
    for name, value in settings.items():
        setattr(model, name, value)
    side = 1 if case["payoff"] == "call" else -1
    return float(
        np.asarray(model.price(case["strike"], case["spot"], case["maturity"], cp=side)).item()
    )


PRICERS = [
    Pricer("CgmyFft", partial(price, pf.CgmyFft), ATOL),
    Pricer("CgmyFft, tuned", partial(price, pf.CgmyFft, n_x=2**16, x_lim=2000), ATOL),
    Pricer("CgmyCos", partial(price, pf.CgmyCos), ATOL),
    Pricer(
        "CgmyCos, tuned",
        partial(
            price, pf.CgmyCos, n_cos=4096, truncation_method="junike", pricing_formula="lefloch"
        ),
        ATOL,
    ),
]

if __name__ == "__main__":
    # A NaN is a finding in the report, so NumPy need not warn of each.
    with np.errstate(all="ignore"):
        main(f"PyFENG {version('pyfeng')}", MODELS, PRICERS)

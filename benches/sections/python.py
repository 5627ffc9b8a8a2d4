"""A NumPy call beside the same call from Rust, which is `benches/strikes.rs`."""

import subprocess
from collections.abc import Iterator

from .harness import ROOT, Figure, Program

# It runs where the package is installed.
NUMPY_CALL = """
import timeit, numpy, tempered_stable

strikes = 50 + numpy.arange(100_000) / 1000
def prices():
    return tempered_stable.price(model="cgmy", C=1, G=5, M=5, Y="0.5", spot=100, strike=strikes,
                                 rate="0.1", maturity=1, threads=1).value
print(min(timeit.repeat(prices, number=1, repeat=15)), prices().sum())
"""


def run(*words: str) -> str:
    command = [str(ROOT / "run"), *words]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def timed(*words: str) -> tuple[float, float]:
    seconds, total = run(*words).split()
    return float(seconds), float(total)


def numpy_beside_rust(program: Program) -> Iterator[Figure]:
    """Both sides are built in the profile of the program."""
    profile = "--profile=" + ("dev" if program.path.parent.name == "debug" else "release")
    run("python", "-m", "maturin", "develop", profile)
    rust, rust_total = timed("cargo", "bench", "--quiet", profile, "--bench=strikes")
    python, python_total = timed("python", "-c", NUMPY_CALL)
    detail = f"{python * 1e3:.1f} ms against {rust * 1e3:.1f} ms"
    yield Figure("100,000 strikes: time from NumPy / from Rust", python / rust, detail, at_most=1.3)
    difference = abs(python_total / rust_total - 1)
    yield Figure("relative difference of the prices' sums", difference, at_most=1e-12)

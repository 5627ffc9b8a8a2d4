"""The benchmarks that are Rust programs. Each prints its own figures."""

import subprocess
from collections.abc import Iterator

from .harness import ROOT, Figure, Program


def bench(name: str, _: Program) -> Iterator[Figure]:
    command = [str(ROOT / "run"), "cargo", "bench", "--quiet", "--bench", name]
    command += ["--features", "measure"] if name == "proving" else []
    status = subprocess.run(command, cwd=ROOT, check=False).returncode
    yield Figure("exit status", status, at_most=0)

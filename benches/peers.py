#!/usr/bin/env python3
"""Measures `tempered` beside its peers, in one run, and checks every value that it times.

    pip install -r benches/requirements.txt
    benches/peers.py [SECTION ...]

The exit status is 1 if a value is wrong or a target is missed.
"""

import argparse
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from sections import contour, digits, python, release, rivals, rust, scaling, series
from sections.harness import ROOT, Figure, Program

SECTIONS: dict[str, Callable[[Program], Iterator[Figure]]] = {
    # Those that measure memory come first, while this process is still small.
    "million": scaling.million_rows,
    "series-threads": series.threads_and_memory,
    "threads": scaling.two_threads,
    "digits": digits.beside_the_oracle,
    "family": digits.family_beside_the_oracle,
    "series": series.beside_the_oracle,
    "domain": contour.whole_domain,
    "methods": contour.both_methods,
    "ladder": contour.ladder,
    "doubles": partial(rust.bench, "doubles"),
    "derivatives": partial(rust.bench, "derivatives"),
    "backends": partial(rust.bench, "backends"),
    "choice": partial(rust.bench, "choice"),
    "proving": partial(rust.bench, "proving"),
    "python": python.numpy_beside_rust,
    "rivals": rivals.other_pricers,
    "release": partial(release.beside_another_build, other=None),
    "plot": digits.time_against_digits,
}


def build() -> Path:
    command = [ROOT / "run", "cargo", "build", "--release", "--target-dir", "target"]
    subprocess.run([str(word) for word in command], cwd=ROOT, check=True)
    return ROOT / "target" / "release" / "tempered"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--program", type=Path, help="a built `tempered`; by default one is built")
    parser.add_argument("--beside", type=Path, help="another built `tempered`, for the section release")
    arguments = parser.parse_args()
    if arguments.beside:
        SECTIONS["release"] = partial(release.beside_another_build, other=Program(arguments.beside))
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error(f"unknown section {unknown[0]!r}: choose from {', '.join(SECTIONS)}")

    program = Program(arguments.program or build())
    all_met = True
    for name in arguments.sections or SECTIONS:
        print(f"== {name}", flush=True)
        for figure in SECTIONS[name](program):
            print(figure, flush=True)
            all_met &= figure.is_met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())

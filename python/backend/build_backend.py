"""The build backend for pip: maturin's, on a machine that may have no m4.

GMP needs m4 only for its assembly code. Without m4 it is built from its C code alone, which gives the same digits.
"""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"

# Where `./run` puts the tools that it fetches.
_FETCHED_TOOLS = Path(__file__).parents[2] / "target" / "tools" / "bin"


@contextmanager
def gmp_environment() -> Iterator[None]:
    """The environment in which GMP can be built with the tools that this machine has."""
    path = os.pathsep.join([os.environ.get("PATH", os.defpath), str(_FETCHED_TOOLS)])
    if not shutil.which("make", path=path):
        sys.exit("tempered-stable builds GMP and MPFR, which needs a C compiler and make; make is missing")
    with tempfile.TemporaryDirectory() as folder:
        changes = {"PATH": path}
        if not shutil.which(os.environ.get("M4") or "m4", path=path):
            print("m4 is missing, so GMP is built without its assembly code", file=sys.stderr)
            # `configure` reads this file after its flags, which we cannot change. It looks for m4 unless it is told of one.
            site = Path(folder) / "config.site"
            site.write_text("enable_assembly=no\nenable_fat=no\nM4=m4-not-needed\n")
            # The slower library must stay out of the cache that other builds share.
            changes |= {"CONFIG_SITE": str(site), "GMP_MPFR_SYS_CACHE": ""}
        before = dict(os.environ)
        os.environ.update(changes)
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(before)


def build_wheel(*arguments: Any, **keywords: Any) -> str:
    with gmp_environment():
        return maturin.build_wheel(*arguments, **keywords)


def build_editable(*arguments: Any, **keywords: Any) -> str:
    with gmp_environment():
        return maturin.build_editable(*arguments, **keywords)

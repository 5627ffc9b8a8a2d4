"""pip's build finds a way to build GMP with the tools that a machine has."""

import importlib.util
import os
from pathlib import Path

import pytest


@pytest.fixture
def backend(monkeypatch, tmp_path):
    """The backend on a machine whose only tools are those that a test puts in `tmp_path`."""
    path = Path(__file__).parents[1] / "backend" / "build_backend.py"
    spec = importlib.util.spec_from_file_location("build_backend", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    monkeypatch.setattr(module, "_FETCHED_TOOLS", tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    for name in ("M4", "CONFIG_SITE", "GMP_MPFR_SYS_CACHE"):
        monkeypatch.delenv(name, raising=False)
    return module


def test_without_m4_gmp_is_built_from_c_alone_and_not_cached(backend, tmp_path):
    (tmp_path / "make").touch(0o755)
    with backend.gmp_environment():
        assert Path(os.environ["CONFIG_SITE"]).read_text().startswith("enable_assembly=no")
        assert os.environ["GMP_MPFR_SYS_CACHE"] == ""
    assert "CONFIG_SITE" not in os.environ


def test_with_m4_the_build_is_the_usual_one(backend, tmp_path):
    for tool in ("make", "m4"):
        (tmp_path / tool).touch(0o755)
    with backend.gmp_environment():
        assert not {"CONFIG_SITE", "GMP_MPFR_SYS_CACHE"} & os.environ.keys()


def test_without_make_the_message_says_so(backend):
    with pytest.raises(SystemExit, match="make is missing"), backend.gmp_environment():
        pass

"""Signals, threads, forks and the program, each in a process of its own."""

import os
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

# Only a hang, or a computation that ignores its interrupt, lasts this many seconds.
HANG = 120
PROGRAM = Path(sysconfig.get_path("scripts")) / "tempered"
posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals and fork")


def python(call, code):
    script = f"import tempered_stable as ts\ncall = {call!r}\n{code}"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=HANG, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def words(call):
    return [word for name, value in call.items() for word in (f"--{name}", str(value))]


@posix
@pytest.mark.parametrize(
    "computation",
    [
        "ts.price(**call, digits=10000, method='contour')",
        "ts.price(**many, **slow)",
        "ts.assert_accurate(1.0, **many, **slow)",
        "ts.check([call | {'maturity': t, 'candidate': 1} for t in many['maturity']], **slow)",
        "ts.sweep(**many, **slow)",
        "ts.compare(**many)",
        "ts.validate(samples=10**9)",
    ],
)
def test_sigint_stops_a_computation_that_has_released_the_gil(call, truth, computation):
    # The thread that sends the signal could not run if the computation held the GIL.
    code = f"""
import numpy, os, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
slow = dict(digits=1000, method="contour")
many = call | dict(maturity=numpy.linspace(1, 2, 5000))
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {computation}
except KeyboardInterrupt:
    print(ts.price(**call, digits=40))
# The work ends too: the process comes to rest.
spent = -1
while time.process_time() - spent > 0.01:
    spent = time.process_time()
    time.sleep(0.2)
"""
    assert python(call, code) == truth


@posix
def test_a_forked_child_computes_after_its_parent_has(call, truth):
    code = """
import multiprocessing
def work(_):
    return ts.price(**call, digits=40)
first = work(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(*{str(result) for result in [first, *pool.map(work, range(4)), work(0)]})
"""
    assert python(call, code) == truth


@posix
def test_a_child_forked_during_a_computation_computes(call, truth):
    code = """
import multiprocessing, threading, time
def work():
    return ts.price(**call, digits=40)
slow = call | dict(digits=10000, method="contour")
threading.Thread(target=ts.price, kwargs=slow, daemon=True).start()
time.sleep(0.3)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply(work))
"""
    assert python(call, code) == truth


def test_threads_compute_side_by_side(call, truth):
    code = """
from concurrent.futures import ThreadPoolExecutor
def work(_):
    return {ts.price(**call, digits=40).value, ts.table([call], digits=40)["value"][0]}
print(*set().union(*ThreadPoolExecutor(12).map(work, range(24))))
"""
    assert python(call, code) == truth


def test_the_package_works_without_numpy_and_pandas(call, truth):
    code = """
import sys
assert not {"numpy", "pandas", "dask"} & sys.modules.keys()
sys.modules.update(numpy=None, pandas=None, dask=None)
[row] = ts.table([call], digits=40)
print(ts.price(**call, digits=40), row["value"], type(row).__name__)
"""
    assert python(call, code) == f"{truth} {truth} dict"


@pytest.mark.parametrize(
    ("change", "status"), [({}, 0), ({"sigma": 1}, 2), ({"help": ""}, 0), ({"Y": 2}, 3)]
)
def test_the_program_is_installed_with_its_exit_statuses(call, truth, change, status):
    command = [PROGRAM, "price", "--digits", "40", *words(call | change)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=HANG, check=False)
    assert done.returncode == status
    assert (done.stdout == truth + "\n") == (not change)


@posix
def test_sigint_ends_the_program_and_leaves_no_file(call, tmp_path):
    (tmp_path / "cases.csv").write_text("K\n100\n")
    del call["strike"]
    command = [
        PROGRAM,
        "table",
        "cases.csv",
        "--digits=10000",
        "--method=contour",
        "--output=out.csv",
    ]
    # A shell starts a background job with SIGINT ignored, which its children would inherit.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([*command, *words(call)], cwd=tmp_path, stderr=subprocess.PIPE) as child:
        try:
            assert b"reading column `K`" in child.stderr.readline()
            child.send_signal(signal.SIGINT)
            assert child.wait(HANG) == -signal.SIGINT
        finally:
            child.kill()
            signal.signal(signal.SIGINT, previous)
    assert [path.name for path in tmp_path.iterdir()] == ["cases.csv"]

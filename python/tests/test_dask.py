"""`map_partitions` gives what one process gives, on Dask's own scheduler and on a real cluster."""

import os
import subprocess
import sys
import time
from decimal import Decimal

import dask.dataframe as dd
import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster, futures_of, get_worker

import tempered_stable as ts
from tempered_stable.dask import map_partitions

CGMY = {
    "model": "cgmy",
    "C": 1,
    "G": 5,
    "M": 5,
    "Y": "0.5",
    "spot": 100,
    "rate": "0.1",
    "maturity": 1,
}
# Fang and Oosterlee (2008), section 5.4: the call at a strike of 100, good to about 1e-9.
PUBLISHED = "19.812948843"
PARTITIONS = 8
# Only so that a fault ends in a failure and not a hang.
PATIENCE = 300


def grid():
    """48 rows of text in three models, with a bad row, an unknown column and a named index."""
    models = [
        {"model": "cgmy", "C": "1", "G": "5", "M": "5", "Y": "0.5"},
        {"model": "cgmy", "C": "0.1", "G": "4", "M": "9", "Y": "1+pi/10"},
        {
            "model": "bg",
            "alpha_p": "1.18",
            "lambda_p": "10.57",
            "alpha_m": "1.44",
            "lambda_m": "5.57",
        },
    ]
    rows = [
        {
            **model,
            "spot": "100",
            "strike": f"{strike}.1",
            "maturity": maturity,
            "desk": f"00{strike}",
        }
        for strike in range(80, 120, 5)
        for model in models
        for maturity in ("1/12", "1")
    ]
    rows[20]["strike"] = "-1"
    return pd.DataFrame(rows, index=pd.RangeIndex(100, 100 + len(rows), name="trade"))


def assert_same_text(got, expected):
    # Decimal("1.0") == Decimal("1.00"), so only the text shows that every digit is there.
    assert got.to_csv() == expected.to_csv()


def local(frame):
    return frame.compute(scheduler="synchronous")


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "the cluster made no progress"
        time.sleep(0.02)


@pytest.fixture(scope="module")
def one_process():
    result = ts.table(grid(), digits=50)
    assert [len(value.as_tuple().digits) for value in result["value"].dropna()] == [50] * 47
    return result


@pytest.fixture
def client(tmp_path):
    # Each node has an HTTP port even without a dashboard, so those are bound to loopback too.
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            protocol="tcp://",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            worker_dashboard_address=None,
            local_directory=str(tmp_path),
        ) as cluster,
        Client(cluster) as client,
    ):
        pids = {os.getpid(), *client.run(os.getpid).values()}
        assert len(pids) == 3
        sockets = [socket for pid in pids for socket in psutil.Process(pid).net_connections()]
        assert {socket.laddr.ip for socket in sockets} == {"127.0.0.1"}
        yield client


def test_a_cluster_gives_the_digits_of_one_process(client, one_process):
    frame = dd.from_pandas(grid(), npartitions=PARTITIONS)
    assert_same_text(map_partitions(ts.table, frame, digits=50).compute(), one_process)


def test_the_digits_survive_the_loss_of_a_worker_midway(client, one_process, tmp_path):
    resume = tmp_path / "resume"

    def held_table(partition, **keywords):
        """`table`, which logs each partition that it prices and holds a worker's second until `resume`."""
        result = ts.table(partition, **keywords)
        if len(partition):
            log = tmp_path / f"{get_worker().name}.log"
            is_second = log.exists()
            with log.open("a") as file:
                file.write(f"{partition.index[0]}\n")
            while is_second and not resume.exists():
                time.sleep(0.02)
        return result

    def priced_by(name):
        log = tmp_path / f"{name}.log"
        return log.read_text().split() if log.exists() else []

    (victim, nanny), (survivor, _) = client.cluster.workers.items()
    process = psutil.Process(nanny.pid)
    frame = dd.from_pandas(grid(), npartitions=PARTITIONS)
    result = map_partitions(held_table, frame, digits=50).persist()
    futures = futures_of(result)
    try:
        until(lambda: len(priced_by(victim)) == len(priced_by(survivor)) == 2)
        until(lambda: sum(future.done() for future in futures) == 2)
        # Nothing can move now. The victim has the only copy of one result, and is at work on another.
        holders = [list(workers) for workers in client.who_has(futures).values()]
        assert holders.count([nanny.worker_address]) == 1
        # Unlike `retire_workers`, this hands no results over, and unlike a crash it starts no replacement.
        client.sync(nanny.close, timeout=1)
        until(lambda: not process.is_running())
    finally:
        resume.touch()

    assert_same_text(result.compute(), one_process)
    assert len(client.nthreads()) == 1
    assert len(priced_by(victim)) == 2
    assert set(priced_by(victim)) < set(priced_by(survivor))
    assert len(set(priced_by(survivor))) == PARTITIONS


@pytest.mark.parametrize(
    ("command", "backend"), [(ts.table, "mpfr"), (ts.table, "f64"), (ts.check, "mpfr")]
)
def test_full_empty_and_failed_partitions_have_the_declared_types(command, backend):
    rows = pd.DataFrame(
        {"strike": ["100", "dropped", "-1"], "candidate": PUBLISHED, "lots": [1, 2, 3]}
    )
    frame = dd.from_pandas(rows, npartitions=3)
    result = map_partitions(command, frame[frame["lots"] != 2], backend=backend, **CGMY)
    partitions = [local(partition) for partition in result.to_delayed()]
    assert [list(partition["status"] == "failed") for partition in partitions] == [
        [False],
        [],
        [True],
    ]
    for partition in partitions:
        pd.testing.assert_series_equal(partition.dtypes, result.dtypes)


def test_the_index_the_divisions_and_unknown_columns_are_kept():
    frame = dd.from_pandas(grid().assign(value=1.5), npartitions=3)
    result = map_partitions(ts.table, frame, digits=5)
    assert result.divisions == frame.divisions
    kept = local(result)[["desk", "input_value"]].rename(columns={"input_value": "value"})
    pd.testing.assert_frame_equal(kept, local(frame)[["desk", "value"]])


def test_a_bad_row_fails_alone():
    result = local(map_partitions(ts.table, dd.from_pandas(grid(), npartitions=3), digits=5))
    failed = result[result["status"] != "proved"]
    assert list(failed.index) == [120]
    assert "strike" in failed["message"].item()


def test_a_file_read_as_text_keeps_its_decimals_exact(tmp_path):
    path = tmp_path / "grid.csv"
    path.write_text("strike\n100.1\n100.10000000000000000000000000001\n301/3\n")
    frame = dd.read_csv(path, dtype=str, blocksize=20)
    result = map_partitions(ts.table, frame, digits=50, **CGMY)
    expected = list(ts.table(path, digits=50, **CGMY)["value"])
    assert len(set(expected)) == 3
    assert list(local(result)["value"]) == expected
    now = {"scheduler": "synchronous"}
    result.to_csv(tmp_path / "out.csv", single_file=True, compute_kwargs=now)
    result.astype("string").to_parquet(tmp_path / "out", compute_kwargs=now)
    for written in (
        pd.read_csv(tmp_path / "out.csv", dtype=str),
        pd.read_parquet(tmp_path / "out"),
    ):
        assert [Decimal(text) for text in written["value"]] == expected


def test_check_judges_each_row():
    rows = pd.DataFrame(
        {"strike": ["100", "100", "100", "-1"], "mine": [PUBLISHED, "19.82", None, "1"]}
    )
    result = map_partitions(ts.check, dd.from_pandas(rows, npartitions=2), column="mine", **CGMY)
    assert list(local(result)["verdict"]) == ["pass", "fail", "fail", "error"]


def test_an_iterator_reaches_every_partition():
    frame = dd.from_pandas(pd.DataFrame({"strike": [100, 100], "quantity": [5, 7]}), npartitions=2)
    result = map_partitions(ts.table, frame, ignore=iter(["quantity"]), digits=11, **CGMY)
    assert list(local(result)["value"]) == [Decimal(PUBLISHED)] * 2


def test_a_mistake_in_the_call_raises_before_any_work(tmp_path):
    frame = dd.from_pandas(grid(), npartitions=2)
    with pytest.raises(ts.InputError, match="digits"):
        map_partitions(ts.table, frame, digits=0)
    with pytest.raises(ts.InputError, match="candidate"):
        map_partitions(ts.check, frame)
    with pytest.raises(ts.InputError, match="junit"):
        map_partitions(ts.check, frame, column="desk", junit=tmp_path / "report.xml")
    with pytest.raises(TypeError, match="from_pandas"):
        map_partitions(ts.table, grid())


def test_without_dask_the_module_imports_and_the_call_names_the_extra():
    script = (
        "import sys; sys.modules['dask'] = None\n"
        "from tempered_stable.dask import map_partitions\n"
        "print('imported')\n"
        "map_partitions(print, None)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert run.stdout == "imported\n"
    assert "tempered-stable[dask]" in run.stderr.splitlines()[-1]

import os
import signal
import time
from threading import Thread

import dask.bag
import dask.dataframe
import pandas
import pytest
from distributed import Client, LocalCluster

from spacy_unlol import UnlolError, normalize_dask


@pytest.fixture(scope="module")
def client():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "scheduler_port": 0,
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client


def test_a_dataframe_and_a_bag(client):
    frame = dask.dataframe.from_pandas(
        pandas.DataFrame({"text": ["see u", None, "many ppl", "thx"]}, index=[1, 1, 2, 3]), 2
    )
    result = normalize_dask(frame, "text", keep=["thx"]).compute()
    assert result["normalized"].fillna("missing").tolist() == ["see you", "missing", "many people", "thx"]
    assert normalize_dask(dask.bag.from_sequence(["see u", None], npartitions=2), keep=["thx"]).compute() == [
        "see you",
        None,
    ]
    with pytest.raises(UnlolError, match="the columns are"):
        normalize_dask(frame, "body")


def test_files_come_out_right_although_a_worker_is_killed(client, unlol, root, tmp_path):
    lines = (root / "assets/sample_corpus.txt").read_text().splitlines() * 40
    files = [tmp_path / f"{number}.txt" for number in range(4)]
    for number, file in enumerate(files):
        file.write_text("\n".join(lines[number:]))
    killed = []

    def kill_a_busy_worker():
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline and not list(tmp_path.glob("cluster/.*.partial")):
            time.sleep(0.01)
        busy = next(worker for worker, tasks in client.processing().items() if tasks)
        os.kill(processes[busy], signal.SIGKILL)
        killed.append(busy)

    processes = client.run(os.getpid)
    killer = Thread(target=kill_a_busy_worker)
    killer.start()
    status, _, _ = unlol(
        "normalize", *files, "--scheduler", client.scheduler.address, "--output", tmp_path / "cluster"
    )
    killer.join()
    assert (status, len(killed)) == (0, 1)
    assert unlol("normalize", *files, "--output", tmp_path / "single")[0] == 0
    cluster, single = (
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}
        for name in ("cluster", "single")
    )
    assert cluster == single

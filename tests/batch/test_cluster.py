import os
import signal
import subprocess
import sys
import time
from threading import Thread

import dask.bag
import dask.dataframe
import pandas
import pytest
import spacy
from distributed import Client, LocalCluster, get_task_stream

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


def on_the_cluster(client, *arguments):
    """Run the command as a shell does, where there is no default client."""
    command = [sys.executable, "-m", "spacy_unlol", "normalize", "--scheduler", client.scheduler.address]
    return subprocess.run([*command, *arguments], capture_output=True, text=True)


def test_a_bag_of_dicts(client):
    def normalized(items, *arguments):
        return normalize_dask(dask.bag.from_sequence(items), *arguments, overrides={"u": "you"}).compute()

    assert normalized([{"id": 1, "text": "see u"}, {"text": None}], "text") == [
        {"id": 1, "text": "see u", "normalized": "see you"},
        {"text": None, "normalized": None},
    ]
    assert normalized([{"data": {"text": "u"}}], "data.text")[0]["normalized"] == "you"
    for items, column in (([{"text": "u"}], None), ([{"text": "u"}], "body"), ([("u", 1)], None)):
        with pytest.raises(UnlolError):
            normalized(items, column)


def test_workers_notice_that_a_pipeline_was_saved_again(client, toy_pipeline, tmp_path):
    bag = dask.bag.from_sequence(["qq"] * 8, npartitions=8)
    for form in ("first", "later"):
        spacy.load(toy_pipeline, config={"components.unlol_normalizer.overrides": [["qq", form]]}).to_disk(
            tmp_path
        )
        assert normalize_dask(bag, pipeline=tmp_path).compute() == [form] * 8


@pytest.mark.parametrize(
    ("name", "line", "expected"),
    [
        ("in.txt", "#%d see u", "#%d see you"),
        ("in.jsonl", '{"text": "u", "n": %d}', '{"text": "u", "n": %d, "normalized": "you"}'),
    ],
)
def test_one_large_file_is_shared_out(client, tmp_path, name, line, expected):
    (tmp_path / name).write_text("".join(line % n + "\n" for n in range(4000)))
    with get_task_stream(client) as stream:
        run = on_the_cluster(client, tmp_path / name, "--override", "u=you", "--output", tmp_path / "out")
    assert run.returncode == 0, run.stderr
    assert (tmp_path / "out" / name).read_text().splitlines() == [expected % n for n in range(4000)]
    assert len({task["worker"] for task in stream.data}) == 2


def test_a_bad_file_gets_a_message_and_the_others_their_output(client, tmp_path):
    files = {"large.jsonl": "broken\n" * 9, "small.txt": "hello\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    run = on_the_cluster(client, *(tmp_path / name for name in files), "--output", tmp_path / "out")
    assert (run.returncode, "large.jsonl, line 1" in run.stderr, "Traceback" in run.stderr) == (
        1,
        True,
        False,
    )
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["small.txt"]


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
    status = on_the_cluster(client, *files, "--output", tmp_path / "cluster").returncode
    killer.join()
    assert (status, len(killed)) == (0, 1)
    assert unlol("normalize", *files, "--output", tmp_path / "single")[0] == 0
    cluster, single = (
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}
        for name in ("cluster", "single")
    )
    assert cluster == single


def test_rows_get_their_own_text_however_they_are_numbered():
    texts = pandas.DataFrame({"text": [f"u {n}" for n in range(8)], "n": range(8)})
    frame = dask.dataframe.from_pandas(texts, 2).reset_index(drop=True)
    with dask.config.set(scheduler="sync"):
        result = normalize_dask(frame, "text", overrides={"u": "you"})
        for rows in (result.tail(3), result[result["n"] > 2].compute(), result.partitions[1].compute()):
            assert rows["normalized"].tolist() == [f"you {n}" for n in rows["n"]]


def test_settings_are_checked_and_fixed_at_the_call():
    bag, keep = dask.bag.from_sequence(["see u thx"]), ["u"]
    lazy = normalize_dask(bag, keep=keep)
    keep.append("thx")
    assert lazy.compute(scheduler="sync") == ["see u thanks"]
    with pytest.raises(UnlolError, match="Unknown setting 'treshold'"):
        normalize_dask(bag, treshold=0.5)

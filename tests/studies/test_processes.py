"""Real worker processes, and a real Dask cluster on loopback."""

import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import pytest
from pytest import approx

import trigen
from tests.plants import EXAMPLES
from tests.studies.cases import boiler_house, write
from trigen.studies import work
from trigen.studies.batch import batch
from trigen.studies.data_files import data_files
from trigen.studies.worker import Worker

psutil = pytest.importorskip("psutil")
PRICES = [0.04 + 0.004 * step for step in range(20)]
VARIANTS = {f"v{step}": {"tariffs": {"gas": {"buy": price}}} for step, price in enumerate(PRICES)}


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def workers_of(pid):
    children = [child for child in psutil.Process(pid).children() if not is_gone(child)]
    return [child for child in children if "trigen.studies.worker" in child.cmdline()]


def test_a_killed_worker_costs_one_member_and_is_replaced(tmp_path, monkeypatch):
    scenario, threads = write(tmp_path / "plant.yaml", boiler_house(variants={"doomed": {}, "last": {}})), []

    def ask(worker, packed_job, contents, ask=Worker.ask):
        if pickle.loads(packed_job).scenario.origin.variant == "doomed":
            (process,) = workers_of(os.getpid())
            threads.append(process.environ()["OMP_NUM_THREADS"])
            process.suspend()  # so that it has the job in hand when it dies
            threading.Timer(0.3, process.kill).start()
        return ask(worker, packed_job, contents)

    monkeypatch.setenv("TRIGEN_THREADS", "3")
    monkeypatch.setattr(Worker, "ask", ask)
    members = batch(scenario, out=tmp_path / "out", workers=1).members
    assert list(members.status) == ["optimal", "crashed", "optimal"]
    assert "signal 9" in members.problem[1]
    assert threads == ["3"]
    assert not workers_of(os.getpid())

    monkeypatch.setattr(Worker, "ask", lambda _, *job: work.answer(*job))
    again = batch(scenario, out=tmp_path / "out").members
    assert list(again.reused) == [True, False, True]
    assert list(again.total_cost) == approx([6.25] * 3)


@pytest.mark.parametrize(("how", "exit_code"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_stopped_study_leaves_no_process_and_keeps_what_is_finished(tmp_path, solved, how, exit_code):
    scenario, out = write(tmp_path / "plant.yaml", boiler_house(variants=VARIANTS)), tmp_path / "out"
    command = [sys.executable, "-m", "trigen", "batch", scenario, "--out", out, "--workers", "1"]
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a shell's background job ignores it
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, preexec_fn=heed_ctrl_c) as study:
        assert b"[1/21]" in study.stderr.readline()
        study.send_signal(signal.SIGSTOP)
        workers = workers_of(study.pid)
        study.send_signal(how)
        study.send_signal(signal.SIGCONT)
        assert b"Traceback" not in study.stderr.read()
    assert study.returncode == exit_code
    assert len(workers) == 1
    until(lambda: is_gone(workers[0]))
    assert batch(scenario, out=out).passed
    assert 0 < len(solved) < 21


def test_every_kind_of_data_file_is_found(tmp_path):
    files = {name: tmp_path / f"{name}.csv" for name in ("load", "more", "price", "cop", "reference", "weather")}
    for path in files.values():
        path.touch()
    load, more, price, cop, reference, weather = ({"file": path} for path in files.values())
    scenario = boiler_house(
        [load, more],
        tariffs={"electricity": {"buy": price}},
        superstructure={"pump": {"type": "heat_pump", "cop": 3, "at": {"site": {"cop": cop}}}},
        reference={"prices": {"heat": reference}},
        weather=weather,
    )
    assert sorted(data_files(trigen.load(scenario))) == sorted(map(str, files.values()))
    assert data_files(trigen.load(EXAMPLES / "full_year.yaml")) == []  # every machine has pvlib's weather


@pytest.fixture
def cluster(tmp_path):
    """A scheduler in this process and two workers in their own, which have their own working folder."""
    distributed = pytest.importorskip("distributed")
    (tmp_path / "node").mkdir()
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=0, protocol="tcp://", scheduler_port=0, **loopback) as scheduler:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command += ["--no-nanny", "--nthreads", "1", "--local-directory", tmp_path / "node"]
        workers = [subprocess.Popen(command, cwd=tmp_path / "node", stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            until(lambda: len(scheduler.scheduler.workers) == 2)
            yield scheduler.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_cluster_needs_no_shared_disk_and_survives_the_loss_of_a_worker(cli, cluster):
    address, workers = cluster
    write("cases/base/plant.yaml", boiler_house({"file": "load.csv"}))
    Path("cases/base/load.csv").write_text("heat\n80\n")
    write("cases/study.yaml", {"extends": "base/plant.yaml", "variants": VARIANTS})
    solvers = []

    def sabotage(progress):
        if progress.done == 1:
            shutil.move("cases", "hidden")
            solvers.extend(until(lambda: workers_of(worker.pid))[0] for worker in workers)  # noqa: B023
            workers[0].kill()

    found = batch("cases/study.yaml", scheduler=address, out="out", on_progress=sabotage)
    assert found.passed, set(found.members.problem)
    assert list(found.members.total_cost[1:]) == approx([100 * price for price in PRICES])
    assert len(solvers) == 2
    until(lambda: all(map(is_gone, solvers)))
    shutil.move("hidden", "cases")
    costs = cli("costs", "--out", "out/study@v19", "--json")
    assert "Using the run in" in costs.stderr
    assert json.loads(costs.stdout)["accounts"]["total"] == approx(100 * PRICES[19])

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from core_pkg.calibration import Calibration, Placement
from core_pkg.pose import Pose
from recording_pkg.study import Study
from report_pkg.norms.file import Band, Norms
from sim_pkg.walker import Walk
from tests.support.walks import write_walk
from walkway_pkg.batch import Job, receipts, run_batch, running
from walkway_pkg.cli import main
from walkway_pkg.settings import Settings

NORMS = Norms(
    1, "lab", 30, 30, False, "fusion robust and detector velocity", {"speed_m_s": Band(1.3, 0.1, 30)}
)


@pytest.fixture(scope="module")
def walk_csv(tmp_path_factory):
    return write_walk(tmp_path_factory.mktemp("walk") / "walk.csv", Walk(distance_m=5))


@pytest.fixture
def jobs(walk_csv, tmp_path):
    sources = [shutil.copy(walk_csv, tmp_path / f"{name}.csv") for name in "ab"]
    return [Job(str(source), Settings(), tmp_path / Path(source).stem, report=False) for source in sources]


def analysed(jobs, **how):
    outcomes = list(run_batch(jobs, 1, **how))
    assert [outcome.content.get("error") for outcome in outcomes] == [None] * len(jobs)
    return [not outcome.unchanged for outcome in outcomes]


def test_a_second_run_gives_the_same_without_analysing(jobs):
    first, second = (list(run_batch(jobs, 1)) for _ in range(2))
    assert [outcome.unchanged for outcome in first + second] == [False, False, True, True]
    assert json.dumps([o.content for o in first]) == json.dumps([o.content for o in second])
    assert analysed(jobs, force=True) == [True, True]


def test_an_edit_that_keeps_size_and_date_is_seen(jobs):
    analysed(jobs)
    source = Path(jobs[0].source)
    before = source.stat()
    source.write_text(source.read_text().replace("1", "2", 1))
    os.utime(source, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert analysed(jobs) == [True, False]


def test_each_change_of_settings_calibration_norms_or_code_is_seen(jobs, monkeypatch):
    (sensor,) = next(run_batch(jobs, 1)).content["calibration"]["sensors"]
    upright = Pose.from_rpy_deg([0, 0, 0], [90, 0, 0])
    analysed(jobs)
    for change in (
        {"rejoin": False},
        {"subject": {"code": "p1"}},
        {"calibration": Calibration({sensor: Placement.of(upright)})},
        {"calibration": Calibration({sensor: Placement.of(upright, 0.5)})},
        {"norms": NORMS},
        {"norms": replace(NORMS, parameters={"speed_m_s": Band(1.3, 0.2, 30)})},
    ):
        jobs[0] = replace(jobs[0], settings=replace(jobs[0].settings, **change))
        assert analysed(jobs) == [True, False], change
    monkeypatch.setattr(receipts, "code_digest", lambda: "another")
    assert analysed(jobs) == [True, True]


def test_the_digest_of_the_code_follows_its_source(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(receipts, "_PACKAGES", ("edited",))
    (tmp_path / "edited_pkg").mkdir()
    digests = set()
    for text in ("x = 1", "x = 2", "x = 1"):
        (tmp_path / "edited_pkg" / "__init__.py").write_text(text)
        digests.add(receipts.code_digest.__wrapped__())
    assert len(digests) == 2


def test_missing_or_damaged_files_are_made_again(jobs):
    analysed(jobs)
    (jobs[0].folder / "angles.csv").unlink()
    (jobs[1].folder / receipts.RECEIPT).write_text("[")
    (left_behind := jobs[1].folder / ".0123abcd.result.json").write_text("{")
    assert analysed(jobs) == [True, True]
    assert not left_behind.exists()
    (jobs[0].folder / "result.json").write_text("{}")
    assert analysed(jobs) == [True, False]
    assert analysed([replace(jobs[0], report=True), jobs[1]]) == [True, False]
    assert analysed(jobs) == [False, False]


def die_on_a(job, **_):
    if job.source == "a":
        os.kill(os.getpid(), signal.SIGKILL)
    return running.Outcome({"source": job.source})


def test_a_killed_worker_costs_only_its_own_trial(monkeypatch):
    monkeypatch.setattr(running, "_run", die_on_a)
    monkeypatch.setattr(running, "QUEUED_PER_WORKER", 1)
    contents = [outcome.content for outcome in run_batch([Job(name, Settings()) for name in "xyazw"], 2)]
    assert [(content["source"], "error" in content) for content in contents] == [
        (n, n == "a") for n in "xyazw"
    ]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_goes_on_where_it_stopped(walk_csv, tmp_path, capsys, stop):
    inputs = [str(shutil.copy(walk_csv, tmp_path / f"{number}.csv")) for number in range(10)]
    words = ["analyze", *inputs, "--out", str(tmp_path / "out"), "--no-report", "--jobs"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "walkway_pkg", *words, "2"], **pipes) as run:
        assert run.stdout.readline().startswith("[1/10]")
        run.send_signal(stop)
        _, errors = run.communicate(timeout=60)  # The pipes close only when the workers have ended too.
    assert "Traceback" not in errors
    done = len(list(tmp_path.glob(f"out/*/{receipts.RECEIPT}")))
    assert main([*words, "1"]) == 0
    assert done
    assert f"{10 - done} analysed, {done} unchanged, 0 failed" in capsys.readouterr().err
    assert len((tmp_path / "out" / "trials.csv").read_text().splitlines()) == 11


def test_a_study_stands_for_its_kept_trials(walk_csv, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = Study(tmp_path / "study")
    study.add_subject("knees", "p1", birth_year=1950, sex="female")
    trials = [
        study.add_trial("knees", code, "first", time.mktime((2020, 6, 1, *[0] * 6)), state="complete")
        for code in ("p1", "p1", "p2")
    ]
    assert main(["convert", str(walk_csv), str(trials[0].bag)]) == 0
    shutil.copytree(trials[0].bag, trials[2].bag)
    trials[1].decide(keep=False)
    for summary in ("2 analysed, 0 unchanged", "0 analysed, 2 unchanged"):
        assert main(["analyze", "study", "--no-report", "--jobs", "1"]) == 0
        assert summary in capsys.readouterr().err
    subject = json.loads((trials[0].folder / "result.json").read_text())["subject"]
    assert subject == {"code": "p1", "age_years": 70, "sex": "female"}
    with (tmp_path / "out" / "trials.csv").open() as table:
        assert [float(row["knee_flexion_peak_deg"]) > 40 for row in csv.DictReader(table)] == [True, True]

    assert main(["analyze", "study/knees/p2", "--no-report", "--out", "copy"]) == 0
    assert (tmp_path / "copy" / "first" / "trial-001" / "angles.csv").is_file()
    assert main(["norms", "study", "--out", "norms.json"]) == 1
    assert "  p1: 1 walk\n  p2: 1 walk" in capsys.readouterr().out

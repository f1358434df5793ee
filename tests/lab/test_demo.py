"""The demo, and its bag played through the live nodes again."""

import json
import re
import subprocess
import sys
import time

import numpy as np
import pytest

from core_pkg import topics
from core_pkg.errors import OutputError
from core_pkg.messages import seconds
from tests.support import walkway
from walkway_pkg.demo import output

pytest.importorskip("rclpy")
pytest.importorskip("cv2")
psutil = pytest.importorskip("psutil")
pytestmark = pytest.mark.ros


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """Its folder, what it printed, and every process that it started."""
    home = tmp_path_factory.mktemp("demo")
    (out := home / "out: 1").mkdir()
    (out / "notes.txt").write_text("mine")
    command = [sys.executable, "-m", "walkway_pkg", "demo", "--out", out]
    with (home / "printed").open("w") as printed:
        process, children = psutil.Popen(command, cwd=home, stdout=printed, stderr=subprocess.STDOUT), set()
        while process.poll() is None:
            children |= set(process.children(recursive=True))
            time.sleep(0.5)
    assert process.returncode == 0, (home / "printed").read_text()
    return out, (home / "printed").read_text(), children


def test_the_demo_measures_the_walk_and_leaves_only_its_files(demo):
    out, printed, children = demo
    for label, tolerance in (
        ("Speed", 0.03),
        ("Step length", 0.015),
        ("Step width", 0.02),
        ("Step time", 0.01),
    ):
        measured, true = re.search(rf"{label} \(\S+\) +(\S+) +(\S+)", printed).groups()
        assert float(measured) == pytest.approx(float(true), abs=tolerance)
    assert len(children) >= 13
    assert not any(child.is_running() for child in children)
    assert {"bag", "result.json", "report.html", "notes.txt"} <= {path.name for path in out.iterdir()}
    assert {path.name for path in out.parent.iterdir()} == {out.name, "printed"}
    assert out / "result.json" in output.claim(out)


def test_a_second_demo_replaces_only_what_the_first_left(tmp_path):
    def deliver(name):
        (bag := tmp_path / name / "bag").mkdir(parents=True)
        (bag / f"{name}.mcap").write_text(name)
        (bag.parent / "result.json").write_text(name)
        output.deliver(bag.parent, tmp_path / "out")

    deliver("first")
    deliver("second")
    assert [path.name for path in (tmp_path / "out" / "bag").iterdir()] == ["second.mcap"]
    (tmp_path / "out" / "result.json").write_text("edited")
    with pytest.raises(OutputError, match=r"result\.json"):
        deliver("third")
    assert (tmp_path / "out" / "bag" / "second.mcap").exists()


def test_the_demo_refuses_somebody_elses_bag(tmp_path):
    (tmp_path / "bag").mkdir()
    (tmp_path / "bag" / "patient.mcap").write_text("precious")
    done = walkway("demo", "--out", tmp_path)
    assert done.returncode == 1
    assert "patient.mcap" in done.stderr
    assert (tmp_path / "bag" / "patient.mcap").read_text() == "precious"


def test_both_passes_of_a_looped_bag_agree_with_the_offline_steps(demo, graph):
    """Scenario 15."""
    from msgs_pkg.msg import Step

    steps, bag = graph.collect(Step, topics.STEPS), demo[0] / "bag"
    result = json.loads((demo[0] / "result.json").read_text())
    offline = [step for step in result["people"][0]["steps"] if step["used"]]
    run = graph.spawn(
        [sys.executable, "-m", "walkway_pkg", "run", "mueller", "--bag", bag, "--passes=2", "--rate=2.5"]
    )
    graph.wait(lambda: run.poll() is not None, "the end of the bag")
    assert run.returncode == 0, graph.log(run)

    used = [step for step in steps if step.used]
    (jump,) = np.flatnonzero(np.diff([seconds(step.header.stamp) for step in used]) < 0) + 1
    assert len(offline) >= 8
    for live in (used[:jump], used[jump:]):
        assert [step.side for step in live] == [step["side"] for step in offline]
        for ours, theirs in zip(live, offline, strict=True):
            times_s = seconds(ours.header.stamp) - result["start_s"], ours.duration_s
            assert times_s == pytest.approx((theirs["time_s"], theirs["duration_s"]), abs=0.01)
            assert (ours.length_m, ours.width_m) == pytest.approx(
                (theirs["length_m"], theirs["width_m"]), abs=0.005
            )
    assert not any(step.stride_time_s < 0 or step.stride_length_m > 2 for step in steps)

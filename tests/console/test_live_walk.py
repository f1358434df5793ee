"""The console hears provisional steps, intervals and the verdict. The test plays the gait node."""

import json
import sys
from urllib.request import urlopen

import pytest

from core_pkg import topics
from core_pkg.findings import Finding, Severity
from core_pkg.skeletons import Frame
from tests.support.browser import console_url

pytest.importorskip("flask")
convert = pytest.importorskip("core_pkg.ros.convert", reason="ROS 2 is not installed")
msg = pytest.importorskip("msgs_pkg.msg")
diagnostics = pytest.importorskip("diagnostic_msgs.msg")


def test_a_footprint_is_settled_and_a_pass_gets_its_verdict(graph):
    console = graph.spawn([sys.executable, "-m", "walkway_pkg", "console", "single", "--port", "0"])
    url = graph.wait(lambda: console_url(graph.log(console)), "the console")
    frames = graph.publisher(msg.Skeletons, topics.FUSED_SKELETONS, listeners=1)

    def after(topic, message, condition):
        publisher = graph.publisher(type(message), topic, listeners=1)
        publisher.publish(message)

        def shown():
            if topic == topics.DIAGNOSTICS:  # They lapse unless they are repeated.
                publisher.publish(message)
            frames.publish(convert.skeletons(Frame(100.5), topics.WORLD_FRAME))
            with urlopen(f"{url}api/live") as answer:
                live = json.load(answer)
            return condition(live) and live

        return graph.wait(shown, topic)

    step = msg.Step(header=convert.header(100.0), person_id=1, side="left", used=True, position_m=[1.0, 0.1])
    live = after(topics.PROVISIONAL_STEPS, step, lambda live: live["steps"])
    assert live["steps"][0]["provisional"]
    live = after(topics.STEPS, step, lambda live: not live["steps"][0]["provisional"])
    assert len(live["steps"]) == 1

    details = {"summary": {"speed_m_s": 1.2, "used_steps": 6, "ci95": {"speed_m_s": [1.1, 1.3]}}}
    summary = msg.GaitSummary(header=step.header, person_id=1, used_steps=6, details_json=json.dumps(details))
    result = after(topics.SUMMARY, summary, lambda live: live["figures"])["result"]
    assert (result["ci95"]["speed_m_s"], result["verdict"]) == ([1.1, 1.3], None)

    finding = convert.finding(Finding("x", Severity.CAUTION, "look", "here", affects=("speed_m_s",)))
    verdict = msg.Verdict(header=step.header, person_id=1, verdict="caution", findings=[finding])
    result = after(topics.VERDICT, verdict, lambda live: live["result"]["verdict"])["result"]
    assert (result["verdict"], result["findings"][0]["advice"]) == ("caution", "here")

    values = [
        diagnostics.KeyValue(key="state", value="streaming"),
        diagnostics.KeyValue(key="caution", value="true"),
    ]
    status = diagnostics.DiagnosticStatus(name="kinect1", message="its stamps are zero", values=values)
    statuses = diagnostics.DiagnosticArray(status=[status])
    (sensor,) = after(topics.DIAGNOSTICS, statuses, lambda live: live["sensors"][0]["caution"])["sensors"]
    assert sensor["text"] == "its stamps are zero"
    graph.interrupt(console)

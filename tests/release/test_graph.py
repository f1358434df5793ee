"""The nodes, started as the manuals say, still offer the topics, services and routes of both releases."""

import json
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from tests.support.browser import console_url
from walkway_pkg.nodes import rig_nodes

MODULES = {
    "left_driver": "kinect_driver_pkg.node",
    "recorder_control": "recording_pkg.recorder.node",
    "calibration": "calibration_pkg.node",
    "host_clocks": "calibration_pkg.host_clock.node",
    "study": "recording_pkg.recorder.study_node",
    "fusion": "fusion_pkg.node",
    "gait": "gait_pkg.node",
    "viewer": "walkway_pkg.viewer.node",
    "console": "walkway_pkg.console.node",
}
PARAMETERS = {"left_driver": {"sensor": "left"}, "console": {"port": "'0'", "address": "127.0.0.1"}}
IMAGES = ("depth", "color", "body_index")
TOPICS = {
    "/left/skeletons": "msgs_pkg/msg/Skeletons",
    "/left/points": "sensor_msgs/msg/PointCloud2",
    **{f"/left/{kind}/image_raw": "sensor_msgs/msg/Image" for kind in IMAGES},
    **{f"/left/{kind}/camera_info": "sensor_msgs/msg/CameraInfo" for kind in IMAGES},
    "/walkway/skeletons": "msgs_pkg/msg/Skeletons",
    "/walkway/gait/events": "msgs_pkg/msg/GaitEvent",
    "/walkway/gait/steps": "msgs_pkg/msg/Step",
    "/walkway/gait/summary": "msgs_pkg/msg/GaitSummary",
    "/walkway/gait/protocol": "msgs_pkg/msg/ProtocolResult",
    "/walkway/gait/provisional_steps": "msgs_pkg/msg/Step",
    "/walkway/gait/angles": "msgs_pkg/msg/JointAngles",
    "/walkway/gait/verdict": "msgs_pkg/msg/Verdict",
    "/walkway/markers": "visualization_msgs/msg/MarkerArray",
    "/walkway/points": "sensor_msgs/msg/PointCloud2",
    "/diagnostics": "diagnostic_msgs/msg/DiagnosticArray",
}
LATCHED_TOPICS = {
    "/tf_static": "tf2_msgs/msg/TFMessage",
    "/walkway/calibration": "msgs_pkg/msg/Calibration",
    "/walkway/clock_offsets": "msgs_pkg/msg/ClockOffsets",
    "/walkway/cue": "msgs_pkg/msg/Cue",
    "/walkway/patient": "msgs_pkg/msg/Patient",
    "/walkway/rig_check": "msgs_pkg/msg/RigCheck",
    "/walkway/study/state": "msgs_pkg/msg/StudyState",
}
SERVICES = {
    "/walkway/calibrate": "msgs_pkg/srv/Calibrate",
    "/walkway/study/start": "msgs_pkg/srv/StartTrial",
    "/walkway/study/stop": "msgs_pkg/srv/StopTrial",
    "/walkway/study/decide": "msgs_pkg/srv/DecideTrial",
    "/walkway/study/collect": "msgs_pkg/srv/CollectTrial",
}
PAGES = ("/", "/api/about", "/api/layout", "/api/live", "/api/subjects", "/sensors/left.jpg")
SUBJECT_PAGES = ("/api/visits", "/trials.csv")
TRIAL_FILES = ("report.html", "result.json", "steps.csv", "events.csv")
ORDERS = ("calibrate", "patient", "start", "stop", "decide", "review/decide")


def test_the_node_list_keeps_its_names_and_modules(stored):
    listed = {node.name: node.module for node in rig_nodes(stored / "rig.yaml", console={})}
    assert MODULES.items() <= listed.items()
    replay = rig_nodes(stored / "rig.yaml", playback={"bag": "bag"})
    assert ("player", "recording_pkg.player") in [(node.name, node.module) for node in replay]


def test_topics_services_and_routes(graph, stored):
    pytest.importorskip("flask")
    nodes = {
        name: graph.start(module, rig=stored / "rig.yaml", **PARAMETERS.get(name, {}))
        for name, module in MODULES.items()
    }
    graph.wait(lambda: set(MODULES) <= set(graph.node.get_node_names()), "every node")
    for topic, kind in (TOPICS | LATCHED_TOPICS).items():
        for publisher in graph.wait(lambda t=topic: graph.node.get_publishers_info_by_topic(t), topic):
            assert publisher.topic_type == kind
            assert publisher.qos_profile.reliability.name == "RELIABLE"
            assert topic in TOPICS or publisher.qos_profile.durability.name == "TRANSIENT_LOCAL"
    for service, kind in SERVICES.items():
        graph.wait(lambda s=service, k=kind: (s, [k]) in graph.node.get_service_names_and_types(), service)
    check_routes(graph.wait(lambda: console_url(graph.log(nodes["console"])), "the console"))


def ask(url, path, posted=None):
    connection = HTTPConnection(urlsplit(url).netloc, timeout=90)
    if posted is None:
        connection.request("GET", path)
    else:
        connection.request("POST", path, json.dumps(posted), {"Content-Type": "application/json"})
    with connection.getresponse() as answer:
        return answer.status, answer.read()


def check_routes(url):
    subject = "?project=Stroke&subject=P017"
    (visit,) = json.loads(ask(url, "/api/visits" + subject)[1])["visits"]
    (trial,) = visit["trials"]
    assert trial["result"]["figures"]["speed_m_s"] == pytest.approx(1.0, abs=0.08)
    paths = [*PAGES, *(page + subject for page in SUBJECT_PAGES)]
    paths += [f"/trials/{trial['id']}/{name}" for name in TRIAL_FILES]
    for path in paths:
        assert ask(url, path)[0] in (200, 204), path
    status, body = ask(url, "/api/review/decide", {"trial": trial["id"], "keep": True})
    assert (status, json.loads(body)["decision"]) == (200, "kept")
    # A route that refuses a request (400) is there. One that is gone gives 404 or 405.
    pages = [f"/compare{subject}&before=baseline&after=baseline", f"/trend{subject}"]
    pages += [f"/visit{subject}&visit=baseline", f"/api/playback/visit{subject}&visit=baseline"]
    for path in [*pages, f"/api/playback/trial?trial={trial['id']}"]:
        assert ask(url, path)[0] in (200, 400), path
    for order in ORDERS:
        assert ask(url, f"/api/{order}", {"no_such_key": 1})[0] == 400, order

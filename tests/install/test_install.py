import json
import os
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from core_pkg import __version__, messages, topics
from tests.install.support import UV, new_environment, run
from tests.support import ROOT

pytestmark = pytest.mark.install


def speed_m_s(result_text):
    return json.loads(result_text)["people"][0]["summary"]["speed_m_s"]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_plain_install_analyses_with_no_ros_and_no_compiler(source, wheel, repository, walk_csv, tmp_path):
    requirement = wheel if source == "wheel" else f"kinect-walkway @ git+{repository.as_uri()}"
    programs = new_environment(tmp_path / "env", requirement, "--only-binary", "numpy,scipy,matplotlib")
    alone = {"cwd": tmp_path, "PATH": programs}
    run(programs / "walkway", "convert", walk_csv, "walk-bag", **alone)
    run(programs / "walkway", "analyze", "walk-bag", "--out", "out", **alone)
    assert speed_m_s((tmp_path / "out" / "result.json").read_text()) == pytest.approx(1.2, abs=0.03)
    assert "Playback" in (tmp_path / "out" / "report.html").read_text()
    with pytest.raises(AssertionError, match="needs ROS 2"):
        run(programs / "walkway", "setup", **alone)
    if source == "wheel":
        run(programs / "walkway", "demo", **alone)
        assert "Change since the last visit" in (tmp_path / "out" / "demo" / "visit.html").read_text()


@pytest.mark.ros
def test_the_ros_extra_runs_the_demo(wheel, tmp_path):
    pytest.importorskip("rclpy", reason="ROS 2 is not installed")
    pinned = ("--constraint", ROOT / "tools" / "requirements.txt")
    programs = new_environment(tmp_path / "env", f"{wheel}[ros]", *pinned)
    run(programs / "walkway", "demo", "--out", "demo", cwd=tmp_path, PATH=os.defpath)
    assert speed_m_s((tmp_path / "demo" / "result.json").read_text()) == pytest.approx(1.2, abs=0.05)
    shipped = {
        path.suffix for path in (tmp_path / "env").glob("lib/*/site-packages/walkway_pkg/console/**/*")
    }
    assert {".html", ".js", ".css"} <= shipped


def test_colcon_builds_the_whole_tree(repository, walk_csv, tmp_path):
    """The wheels stand in for a sourced ROS install."""
    pytest.importorskip("rclpy", reason="ROS 2 is not installed")
    programs = Path(sys.executable).parent
    ros = {
        "AMENT_PREFIX_PATH": sys.prefix,
        "CMAKE_PREFIX_PATH": sys.prefix,
        "PATH": f"{programs}:{os.defpath}",
    }
    build = ("build", "--base-paths", repository, "--cmake-args", f"-DPython3_EXECUTABLE={sys.executable}")
    run(programs / "colcon", *build, cwd=tmp_path, **ros)
    built = {path.name for path in (tmp_path / "install").iterdir() if path.is_dir()}
    assert built == {path.name for path in ROOT.glob("*_pkg")} | {"walkway_bringup"}
    assert (tmp_path / "install/fusion_pkg/lib/fusion_pkg/fusion_node").is_file()

    def sourced(*command):
        return run("bash", "-c", 'source install/setup.bash && "$@"', "-", *command, cwd=tmp_path, **ros)

    where = """
import gait_pkg, msgs_pkg.msg, core_pkg.rig
print(gait_pkg.__file__, msgs_pkg.__file__, core_pkg.rig.find_rig("single"))
"""
    assert all(path.startswith(str(tmp_path)) for path in sourced("python", "-c", where).split())
    assert sourced("which", "walkway").startswith(str(tmp_path))
    sourced("walkway", "analyze", walk_csv, "--out", "out")
    assert speed_m_s((tmp_path / "out" / "result.json").read_text()) == pytest.approx(1.2, abs=0.03)


def test_an_outside_package_adds_a_back_end_and_a_detector(repository, walk_csv, graph, tmp_path):
    from msgs_pkg.msg import Skeletons

    site, walkway = tmp_path / "site", (sys.executable, "-m", "walkway_pkg")
    run(
        UV,
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--python",
        sys.executable,
        "--target",
        site,
        repository / "examples/plugin",
    )
    result = run(*walkway, "analyze", walk_csv, "--json", "--detector", "widest_stance", PYTHONPATH=site)
    assert speed_m_s(result) == pytest.approx(1.2, abs=0.05)

    rig = tmp_path / "rig.yaml"
    rig.write_text("sensors: [{name: k, backend: stick_figure, settings: {distance_m: 3}}]")
    received = graph.collect(Skeletons, topics.skeletons("k"))
    graph.start("kinect_driver_pkg.node", env={"PYTHONPATH": str(site)}, rig=rig, sensor="k")
    assert messages.to_frame(graph.wait(lambda: received)[0]).positions_m[0, 0].tolist() == [0, 0, 3]

    (site / "walkway_example" / "stick_figure.py").write_text("import its_sdk")
    listing = run(*walkway, "plugins", PYTHONPATH=site)
    assert re.search(r"widest_stance +A foot strikes", listing)
    assert re.search(r"stick_figure +UNAVAILABLE.*its_sdk", listing)


# Import name: rosdep key, where they differ.
ROSDEP = {"cv2": "python3-opencv", "PIL": "python3-pil"}
ROSDEP |= {
    name: f"python3-{name}" for name in ("numpy", "scipy", "yaml", "matplotlib", "jinja2", "flask", "tqdm")
}
ROSDEP |= {name: f"python3-{name}" for name in ("openpyxl", "setproctitle", "waitress", "werkzeug")}
ROSDEP["markupsafe"] = "python3-jinja2"  # It has no key of its own, and comes with Jinja.
# rosdep has no system package for these, or they belong to a device. docs/install.md says how to get them.
FROM_PIP = {
    "c3d",
    "mcap",
    "open3d",
    "simdjson",
    "rosbags",
    "lz4",
    "xlrd",
    "zstandard",
    "comtypes",
    "kinect_next",
    "pykinect2",
    "pykinect_azure",
}


@pytest.mark.parametrize("package", sorted(path.parent.name for path in ROOT.glob("*_pkg/setup.cfg")))
def test_a_manifest_names_what_its_package_imports(package):
    sources = "\n".join(path.read_text() for path in (ROOT / package / package).rglob("*.py"))
    pattern = r"^\s*(?:from (\w+)[\w.]* import |import (\w+)[\w.]*(?: as \w+)?$)"
    imported = {a or b for a, b in re.findall(pattern, sources, re.MULTILINE)}
    needed = {ROSDEP.get(name, name) for name in imported - sys.stdlib_module_names - FROM_PIP - {package}}
    manifest = ElementTree.parse(ROOT / package / "package.xml")
    declared = {element.text for element in manifest.iter("exec_depend")}
    assert needed <= declared
    assert all(name.endswith("_pkg") for name in declared - needed)  # Plugins and nodes that it starts.


def test_every_copy_of_the_version_is_the_same():
    files = [ROOT / "pyproject.toml", *ROOT.glob("*/package.xml"), *ROOT.glob("*/setup.cfg")]
    assert {re.search(r'(?:^version = "?|<version>)([\d.]+)', f.read_text(), re.M)[1] for f in files} == {
        __version__
    }

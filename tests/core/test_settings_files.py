import pytest
from hypothesis import given
from hypothesis import strategies as st

from core_pkg.calibration import Calibration, Placement
from core_pkg.errors import InputError, OutputError
from core_pkg.files import atomic, write_text
from core_pkg.pose import Pose
from core_pkg.rig import load_rig
from core_pkg.spreadsheet import to_csv

RIG = """format: 1
name: Tübingen
walkway: {length_m: 7.5}
sensors:
  - name: kinect1
    backend: sim
    position_m: [0.5, 1.0, 0.75]
"""
FORMAT_1 = """format: 1
sensors:
  kinect1: {translation_m: [0.0, 1.0, 0.75], rotation_xyzw: [0, 0, 0, 1], clock_offset_s: 0.25}
"""


def rig_from(tmp_path, content):
    path = tmp_path / "rig.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_rig(path)


@pytest.mark.parametrize(
    "saved",
    [
        *(RIG.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        RIG.replace("\n", "\r\n\r\n"),
        RIG.upper().replace("TÜBINGEN", "Tübingen"),
        "Our lab\n\n" + RIG,
        RIG.replace("0.5, 1.0, 0.75", "0,5; 1,0; 0,75").replace("{length_m: 7.5}", "\n  length_m: 7,5"),
    ],
)
def test_a_rig_reads_the_same_however_it_was_saved(tmp_path, saved):
    assert rig_from(tmp_path, saved) == rig_from(tmp_path, RIG)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RIG.replace("position_m", "positon_m"), r"rig.yaml: sensors\[0\].*did you mean `position_m`"),
        (RIG + "  - {name: Kinect1, backend: sim}", "two sensors are named `kinect1`"),
        (RIG.replace("kinect1", "../x"), "cannot name a sensor"),
        (RIG.replace("format: 1", "format: 2\nnew: 1"), "reads up to format 1"),
        (RIG.replace("0.5, 1.0, 0.75", "0,5, 1,0, 0,75"), "decimal commas"),
        (RIG + "name: again", "line 8: `name` is given twice"),
        ("a: " + "[" * 5000, "nested deeper"),
        ("a: &a [*a]", "aliases expand"),
        ("#" * 300_000, "larger than the limit"),
        ("", "empty"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_rig_names_its_fault(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        rig_from(tmp_path, text)


def test_format_1_calibrations_open():
    sensor = Calibration.from_yaml(FORMAT_1, "old").find("Kinect1")
    assert (sensor.translation_m, sensor.clock_offset_s) == ((0, 1, 0.75), 0.25)


def test_a_calibration_reads_back_equal(tmp_path):
    placed = Placement.of(Pose.from_rpy_deg([1, 2, 3], [10, 20, 170]), 0.1, residual_mm=0.0)
    calibration = Calibration({"1": placed, "no": placed}, {1: placed}, "markers", notes=("a: b",))
    calibration.save(tmp_path / "c.yaml")
    assert Calibration.load(tmp_path / "c.yaml") == calibration


@given(st.integers(0, len(FORMAT_1)), st.integers(0, 8), st.text("[]{}:,&*!-?|\"' \n0.e\0x", max_size=6))
def test_a_damaged_calibration_raises_only_our_error(start, length, junk):
    try:
        assert Calibration.from_yaml(FORMAT_1[:start] + junk + FORMAT_1[start + length :], "c.yaml").sensors
    except InputError as error:
        assert str(error).startswith("c.yaml: ")


def test_a_failed_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "kept.txt"
    write_text(path, "old")
    with pytest.raises(OutputError, match="No space"), atomic(path) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_text_cannot_become_a_formula():
    assert to_csv(["a", "b", "c"], [{"a": "=1+1", "b": -1.5, "c": float("nan")}]).split()[1] == "'=1+1,-1.5,"

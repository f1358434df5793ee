"""Tables with faults: each is repaired and counted, or refused with its cause."""

import gzip

import numpy as np
import pytest

from core_pkg import joints
from core_pkg.errors import ConfigError, InputError
from formats_pkg.readers.folder import sensor_names
from formats_pkg.reading import ReadOptions, read_recording
from formats_pkg.tables import source
from tests.support.table_walks import indexed_text, made_up_walk, text_of

STAMPS, WALK = made_up_walk(90)
OTHER = made_up_walk(90, seed=1)[1] + np.array([0.6, 0, 0.2])
COLUMNS = [f"{name}_{axis}" for name in joints.NAMES for axis in "XYZ"]


def rows_of(stamps=STAMPS, walk=WALK, *lead):
    return [[stamp, *lead, *body.ravel()] for stamp, body in zip(stamps, walk, strict=True)]


def in_turn(first, second):
    return [row for pair in zip(first, second, strict=True) for row in pair]


@pytest.fixture
def read(tmp_path):
    def read(rows, separator=",", decimal=".", **options):
        (tmp_path / "walk.csv").write_text(text_of(rows, separator, decimal))
        return read_recording(tmp_path / "walk.csv", ReadOptions(**options))

    return read


def assert_walk(stream, rows=slice(None), walk=WALK):
    np.testing.assert_allclose(stream.positions_m, walk[rows], atol=1e-4)
    np.testing.assert_allclose(
        stream.stamps_s - stream.stamps_s[0], STAMPS[rows] - STAMPS[rows][0], atol=2e-3
    )


def test_garbage_and_ragged_rows_are_dropped_and_counted(read):
    rows = rows_of()
    rows[10][1:] = [0] * 75
    rows[20][1:] = ["6.9e-310"] * 75
    rows[30][1:] = np.random.default_rng(0).normal(0, 3, 75)
    rows[40][1:] = (WALK[40] + 400).ravel()
    rows[45][1::3] = ["6.9e-310"] * 25
    rows[50][0] = 9999.0
    del rows[60][14]
    del rows[89][40:]
    recording = read([*rows[:70], ["tracking lost"], *rows[70:]], " ")
    assert_walk(recording.streams[0], np.delete(np.arange(90), [10, 20, 30, 40, 45, 50, 60, 89]))
    expected = {"without a body": 3, "garbage": 3, "ragged": 2, "without a time": 1}
    assert recording.understood["dropped_rows"] == expected
    assert "3 garbage, 2 ragged" in recording.warnings[0]


def test_a_stray_joint_is_missing_and_its_row_is_kept(read):
    walk = WALK.copy()
    walk[5, joints.FOOT_LEFT], walk[6, joints.HEAD] = 300, -1
    (stream,) = read(rows_of(STAMPS, walk)).streams
    assert np.argwhere(stream.states == 0).tolist() == [[5, joints.FOOT_LEFT], [6, joints.HEAD]]


def test_a_long_empty_start_is_kept_as_empty_frames(read):
    empty = [[stamp, *[np.nan] * 75] for stamp in np.arange(-3000, 0) / 30]
    (stream,) = read([["time", *COLUMNS], *empty, *rows_of()], ";", ",").streams
    assert_walk(stream)
    assert len(stream.frame_stamps_s) == 3090


def test_a_table_in_which_nobody_is_seen_is_an_empty_recording(read):
    recording = read([["time", *COLUMNS], *rows_of(STAMPS, 0 * WALK)])
    assert not len(recording.streams[0].stamps_s) and recording.warnings


def test_a_still_made_up_body_keeps_its_frames(read):
    assert len(read([["time", *COLUMNS], *rows_of(STAMPS, WALK[[0] * 90])]).streams[0].stamps_s) == 90


@pytest.mark.parametrize("period_s", [1, 60, 3600, 86400])
def test_wrapped_clocks(read, period_s):
    recording = read(rows_of((STAMPS + period_s - 0.71) % period_s))
    assert_walk(recording.streams[0])
    assert not recording.warnings


def test_recordings_joined_end_to_end_stay_apart(read):
    recording = read([["time", *COLUMNS], *rows_of(), ["time", *COLUMNS], *rows_of(STAMPS, OTHER)])
    assert np.diff(recording.streams[0].stamps_s).max() == pytest.approx(5)
    assert "jumps back" in recording.warnings[0]


def test_a_clock_of_whole_seconds_is_refined(read):
    recording = read(rows_of([f"10:15:{int(stamp + 20.501):02}" for stamp in STAMPS]))
    assert_walk(recording.streams[0])
    assert "ticks more slowly" in recording.warnings[0]


TWO_PEOPLE = {
    "ids": [["time", "TrackingId", *COLUMNS], *in_turn(rows_of(STAMPS, WALK, 7), rows_of(STAMPS, OTHER, 3))],
    "ids too long for a float": [
        ["time", "body", *COLUMNS],
        *in_turn(rows_of(STAMPS, WALK, 2**56), rows_of(STAMPS, OTHER, 2**56 + 1)),
    ],
    "no header": in_turn(rows_of(STAMPS, WALK, 0), rows_of(STAMPS + 0.001, OTHER, 4)),
    "frames": in_turn(rows_of(range(90)), rows_of(range(90), OTHER)),
    "one after the other": [
        ["time", "body", *COLUMNS],
        *rows_of(STAMPS, WALK, 1),
        *rows_of(STAMPS, OTHER, 2),
    ],
    "side by side": rows_of(STAMPS, np.hstack([WALK, OTHER])),
    "side by side, named": [
        ["time", *(f"Body{i}_{c}" for i in "12" for c in COLUMNS)],
        *rows_of(STAMPS, np.hstack([WALK, OTHER])),
    ],
    "long": [
        [s, b, j, *p[i, j]]
        for i, s in enumerate(STAMPS)
        for b, p in enumerate([WALK, OTHER])
        for j in range(25)
    ],
}


@pytest.mark.parametrize("name", TWO_PEOPLE)
def test_two_people_stay_apart(read, name):
    (stream,) = read(TWO_PEOPLE[name]).streams
    assert len(stream.frame_stamps_s) == 90
    for body_id, walk in ((1, WALK), (2, OTHER)):
        assert_walk(stream.rows(stream.body_ids == body_id), walk=walk)


def test_of_two_systems_one_is_read_and_named(read):
    rows = [[f"{system} {c}" for system in ("Vicon", "Kinect") for c in COLUMNS]]
    rows += [list(body.ravel()) for body in np.hstack([OTHER, WALK])]
    recording = read(rows)
    assert_walk(recording.streams[0])
    assert "kinect was read" in recording.warnings[0]
    assert_walk(read(rows, system="VICON").streams[0], walk=OTHER)


@pytest.mark.parametrize("spelled", [(0, 1, 2), ("NotTracked", "Inferred", "Tracked"), (0.0, 0.3, 0.9)])
def test_states(read, spelled):
    states = np.random.default_rng(1).choice(3, (90, 25), p=[0.02, 0.1, 0.88])
    rows = [
        [s, *(c for j in range(25) for c in (*WALK[i, j], spelled[states[i, j]]))]
        for i, s in enumerate(STAMPS)
    ]
    names = ["time", *(f"{name}_{field}" for name in joints.NAMES for field in ("X", "Y", "Z", "state"))]
    for table in ([names, *rows], rows)[: 1 if spelled[1] == 0.3 else 2]:
        np.testing.assert_array_equal(read(table).streams[0].states, states)
    assert (read([names, *rows], state_columns="none").streams[0].states == 2).all()


def test_a_floor_is_taken_only_if_the_feet_stand_on_it(read):
    def floor(offset_m):
        rows = [[*row, 0.0, 1.0, 0.0, offset_m] for row in rows_of()]
        return read([["time", *COLUMNS, *(f"FloorPlane_{c}" for c in "ABCD")], *rows]).streams[0].floor

    np.testing.assert_allclose(floor(0.8), [0, 1, 0, 0.8])
    assert floor(0.0) is None


SHUFFLE = np.random.default_rng(3).permutation(25)


@pytest.mark.parametrize(
    ("rows", "cause", "options"),
    [
        (
            rows_of(STAMPS, WALK[:, SHUFFLE]),
            "--joint-order",
            {"joint_order": ",".join(np.take(joints.NAMES, SHUFFLE))},
        ),
        (rows_of(STAMPS, WALK / 0.0254), "--length-unit", {"length_unit": "in"}),
        ([["time", *COLUMNS], *rows_of(STAMPS / 60)], "--time-unit", {"time_unit": "min"}),
    ],
)
def test_a_refusal_names_the_option_that_helps(read, rows, cause, options):
    rows = [[f"{row[0]:.9f}" if isinstance(row[0], float) else row[0], *row[1:]] for row in rows]
    with pytest.raises(InputError, match=cause):
        read(rows)
    assert_walk(read(rows, **options).streams[0])


def test_options_override_guesses(read):
    rows = [["slow", "time", *COLUMNS], *([2 * row[0], *row] for row in rows_of())]
    assert read(rows, time_column="slow").streams[0].stamps_s[-1] == pytest.approx(2 * STAMPS[-1], abs=1e-4)
    assert read(rows, rate_hz=10).streams[0].stamps_s[-1] == pytest.approx(8.9)
    assert "assumed" in read(rows, time_column="none").warnings[0]
    assert read(rows, up="-y").streams[0].up.tolist() == [0, -1, 0] and read(rows).streams[0].up is None
    assert_walk(read(rows, mirror="x").streams[0], walk=WALK * [-1, 1, 1])
    assert_walk(read(rows, xyz_columns=(3, 3), joint_order="kinect_v2").streams[0])
    with pytest.raises(ConfigError, match="did you mean `mm`"):
        ReadOptions(length_unit="mmm")


def test_what_is_no_body_is_refused(read):
    with pytest.raises(InputError, match="do not make a human body"):
        read([["time", *COLUMNS], *rows_of(STAMPS, np.random.default_rng(0).normal(size=WALK.shape))])
    with pytest.raises(InputError, match="take turns"):
        read([row[1:] for row in TWO_PEOPLE["frames"]])
    with pytest.raises(InputError, match="decimal commas"):
        read(rows_of(), ",", ",")


def test_limits_hold_for_packed_input(tmp_path, monkeypatch):
    path = tmp_path / "walk.gz"
    path.write_bytes(gzip.compress(b"1,2,3\n" * 2000))
    monkeypatch.setattr(source, "MAX_LINES", 1000)
    with pytest.raises(InputError, match="more lines than the limit"):
        read_recording(path)
    with pytest.raises(InputError, match="once unpacked"):
        source.read_text(path, 5000)
    path.write_bytes(gzip.compress(text_of(rows_of()).encode())[:9000])
    with pytest.raises(InputError, match="cut short"):
        read_recording(path)


@pytest.mark.parametrize(
    ("files", "names"),
    [
        ("kinect1.csv kinect10.csv kinect11.csv", "1 10 11"),
        ("w12_kinect1.csv.gz w12_kinect2.csv", "1 2"),
        ("walk3_left.txt walk3_right.txt", "left right"),
        ("camA_20210314_101501.csv camB_20210314_101502.csv", "A B"),
        ("000123456.csv 000123999.csv", "000123456 000123999"),
        ("walk7_kinect3.csv", "3"),
    ],
)
def test_sensor_names(tmp_path, files, names):
    assert sensor_names([tmp_path / name for name in files.split()]) == names.split()


@pytest.mark.parametrize("start_s", [57.0, 58.52, 59.5])
def test_a_folder_unwraps_as_one_walk_and_names_what_it_left_out(tmp_path, start_s):
    for name, rows in (("1", slice(0, 45)), ("2", slice(45, 90)), ("3", slice(0, 0))):
        (tmp_path / f"kinect{name}.csv").write_text(indexed_text((STAMPS[rows] + start_s) % 60, WALK[rows]))
    (tmp_path / "README.md").write_text("A walk.")
    recording = read_recording(tmp_path)
    assert [stream.sensor for stream in recording.streams] == ["1", "2"]
    np.testing.assert_allclose(
        np.hstack([s.stamps_s for s in recording.streams]), STAMPS + start_s, atol=1e-3
    )
    assert len(recording.warnings) == 1 and "kinect3.csv was left out" in recording.warnings[0]

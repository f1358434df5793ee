"""The readers other than tables, the exporters, and what every plugin of either kind must do."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from scipy.io import savemat

from core_pkg import joints, plugins
from core_pkg.errors import InputError, OutputError, PluginError, WalkwayError
from core_pkg.recording import Event, Recording
from core_pkg.skeletons import Stream
from formats_pkg.describe import describe
from formats_pkg.markers.centres import joints_from_markers
from formats_pkg.markers.labels import landmark_of
from formats_pkg.reading import ReadOptions, read_recording
from formats_pkg.tables import read_columns
from tests.support.table_walks import AZURE, as_azure, indexed_text, made_up_walk
from walkway_pkg.cli import main

STAMPS, WALK = made_up_walk(12)
PEOPLE = {72057594037935407: WALK, 72057594037935408: WALK + np.array([0.7, 0, 0])}
LEGS = [0, *range(12, 20)]


def ntu_text():
    lines = ["13", "0"]
    for frame in range(12):
        lines.append("2")
        for body_id, walk in PEOPLE.items():
            lines += [f"{body_id} 0 1 1 1 1 0 0.01 -0.25 2", "25"]
            lines += [
                f"{x:.6f} {y:.6f} {z:.6f} 277.4 191.8 1036.2 519.1 -0.2 0.05 0.97 -0.1 2"
                for x, y, z in walk[frame]
            ]
    return "\r\n".join(lines) + "\r\n"


def kinectron_text():
    def body(body_id, points):
        listed = [
            {"depthX": 0.5, "cameraX": x, "cameraY": y, "cameraZ": z, "trackingState": 2}
            for x, y, z in points
        ]
        return {"bodyIndex": 0, "tracked": True, "trackingId": str(body_id), "joints": listed}

    frames = [
        {"bodies": [{"bodyIndex": 5, "tracked": False}, *(body(k, walk[i]) for k, walk in PEOPLE.items())]}
        | {"record_startime": 1544652318488, "record_timestamp": round(stamp * 1e3)}
        for i, stamp in enumerate(STAMPS)
    ]
    return json.dumps(frames)


def azure_text():
    def body(body_id, points):
        return {
            "body_id": body_id,
            "joint_orientations": [[1, 0, 0, 0]] * 32,
            "joint_positions": points.tolist(),
        }

    frames = [
        {"bodies": [body(k, as_azure(walk)[i]) for k, walk in enumerate(PEOPLE.values())]}
        | {"frame_id": i, "num_bodies": 2, "timestamp_usec": round(stamp * 1e6)}
        for i, stamp in enumerate(STAMPS)
    ]
    return json.dumps({"bone_list": [AZURE[:2]], "frames": frames, "joint_names": AZURE}, indent=1)


def one_walk(stamps=STAMPS, walk=WALK, states=None):
    return Recording("made up", (Stream.of_one_body("kinect", stamps, walk, states),))


def export(name, recording, folder, events=()):
    exporter = plugins.load("exporters", name)()
    exporter.write(recording, path := folder / f"out{exporter.suffix}", events)
    return path


@pytest.mark.parametrize(
    ("text", "reader"), [(ntu_text, "ntu"), (kinectron_text, "json"), (azure_text, "json")]
)
def test_formats_with_several_people(text, reader, tmp_path):
    (tmp_path / "walk").write_text(text(), newline="")
    recording = read_recording(tmp_path / "walk")
    assert recording.understood["reader"] == reader and len(recording.warnings) == (reader == "ntu")
    for body_id, walk in enumerate(PEOPLE.values(), 1):
        own = recording.streams[0].rows(recording.streams[0].body_ids == body_id)
        np.testing.assert_allclose(own.positions_m[:, LEGS], walk[:, LEGS], atol=1e-5)
        np.testing.assert_allclose(own.stamps_s - own.stamps_s[0], STAMPS, atol=1e-3)


def test_cut_and_nested_files_say_so(tmp_path):
    path = tmp_path / "walk"
    path.write_text(ntu_text()[:-3000])
    assert "cut short" in read_recording(path).warnings[0]
    for text, cause in (
        (azure_text()[:-50], "cut short"),
        ("[" * 10**5, "nested"),
        ("[" * 50 + "]" * 50, "nested"),
    ):
        path.write_text(text)
        with pytest.raises(InputError, match=cause):
            read_recording(path)


@pytest.mark.parametrize("name", plugins.installed("exporters"))
def test_every_exporter_reads_back_equal(name, tmp_path):
    stamps, walk = made_up_walk(60)
    walk[:, joints.THUMB_LEFT] = walk[20:25, joints.ANKLE_LEFT] = walk[40:50] = np.nan
    written = one_walk(stamps, walk)
    path = export(name, written, tmp_path)
    (before,), (after,) = written.streams, read_recording(path).streams
    np.testing.assert_allclose(after.positions_m, before.positions_m, atol=2e-6)
    np.testing.assert_allclose(after.stamps_s, before.stamps_s, atol=2e-6)
    np.testing.assert_array_equal(after.states, before.states)
    assert list(tmp_path.iterdir()) == [path]
    with pytest.raises(OutputError):
        export(name, replace(written, source=str(path)), tmp_path)


def test_c3d_keeps_events_and_states_and_evens_the_rate(tmp_path):
    stamps, walk = made_up_walk(2000)
    states = np.full((2000, 25), 2)
    states[10:20, joints.FOOT_LEFT] = 1
    uneven = 500 + stamps + np.append(0, np.random.default_rng(0).uniform(-0.002, 0.002, 1999))
    walk[..., 2] -= 1.1 * (uneven - 500 - stamps)[:, None]
    events = [Event(500.25, "left", "foot_strike"), Event(561.5, "right", "foot_off")]
    recording = read_recording(export("c3d", one_walk(uneven, walk, states), tmp_path, events))
    assert recording.labelled_events == tuple(replace(event, time_s=event.time_s - 500) for event in events)
    (stream,) = recording.streams
    np.testing.assert_allclose(stream.positions_m[:, 0, 2], 5 - 1.1 * stream.stamps_s, atol=0.015)
    assert (stream.states[10:20, joints.FOOT_LEFT] == 1).all() and (stream.states[22:] == 2).all()


def test_trc_is_turned_to_y_up_and_not_mirrored(tmp_path):
    z_up = WALK[..., [0, 2, 1]] * [1, -1, 1]
    np.testing.assert_allclose(
        read_recording(export("trc", one_walk(walk=z_up), tmp_path)).streams[0].positions_m, WALK, atol=1e-5
    )


def test_joint_centres_lie_inside_skin_markers():
    sided = {
        "ASI": (0, 0.12, 1),
        "PSI": (-0.16, 0.04, 1),
        "KNE": (-0.04, 0.14, 0.5),
        "ANK": (-0.04, 0.13, 0.08),
    }
    markers = {
        s + name: np.multiply(p, (1, k, 1)) for name, p in sided.items() for s, k in (("L", 1), ("R", -1))
    }
    landmarks = list(map(landmark_of, markers))
    found = joints_from_markers(landmarks, np.array([list(markers.values())])).positions_m[0]
    np.testing.assert_allclose(found[joints.HIP_LEFT], [-0.0483, 0.0865, 0.9171], atol=1e-4)
    np.testing.assert_allclose(found[[joints.KNEE_RIGHT, joints.ANKLE_RIGHT], 1], -0.085, atol=0.01)
    assert found[joints.SPINE_BASE, 1] == 0 and np.isnan(found[joints.HEAD]).all()


@pytest.mark.parametrize("suffix", [".png", ".npy", ".mat"])
def test_depth_folders(suffix, tmp_path):
    for stamp_ms in (966, 1000, 1033):
        image, path = np.full((24, 32), stamp_ms * 2, np.uint16), tmp_path / f"depth_{stamp_ms}{suffix}"
        save = {".png": Image.fromarray(image).save, ".npy": lambda p, i=image: np.save(p, i / 1e3)}
        save.get(suffix, lambda p, i=image: savemat(p, {"depth_array": i}))(path)
        Image.new("RGB", (32, 24)).save(tmp_path / f"color_{stamp_ms}.png")
    recording = read_recording(tmp_path)
    frames = [(round(stamp_s, 3), int(image[3, 3])) for stamp_s, image in recording.depth[0].frames()]
    assert frames == [(0.966, 1932), (1.0, 2000), (1.033, 2066)] and "assumed" in recording.warnings[0]
    for name, text in (
        ("intrinsics.txt", "30 0 15\n0 31 12\n0 0 1"),
        ("camera.json", '{"fx": 30, "fy": 31, "cx": 15, "cy": 12}'),
    ):
        (tmp_path / name).write_text(text)
        recording = read_recording(tmp_path)
        assert (recording.depth[0].intrinsics.fy, recording.depth[0].intrinsics.cx, recording.warnings) == (
            31,
            15,
            (),
        )
    assert read_recording(tmp_path, ReadOptions(intrinsics=(40, 40, 16, 12))).depth[0].intrinsics.fx == 40


def test_a_plugin_that_cannot_load_stops_no_other(tmp_path, monkeypatch):
    def load(kind, name, real=plugins.load):
        if name == "c3d":
            raise PluginError("plugin `c3d` cannot load")
        return real(kind, name)

    path, other = export("csv", one_walk(), tmp_path), export("c3d", one_walk(), tmp_path)
    monkeypatch.setattr(plugins, "load", load)
    assert read_recording(path).understood["reader"] == "table"
    with pytest.raises(InputError, match="`c3d` cannot load"):
        read_recording(other)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    long = "".join(
        f"{name};{x:.3f};{y:.3f};{z:.3f}\n"
        for b in WALK
        for name, (x, y, z) in zip(joints.NAMES, b, strict=True)
    )
    texts = (
        ntu_text(),
        kinectron_text(),
        azure_text(),
        indexed_text(STAMPS, WALK),
        long,
        "a;b\n1,5;2\n3;4\n",
    )
    return [text.encode() for text in texts] + [
        export(n, one_walk(), folder).read_bytes() for n in ("csv", "c3d", "trc")
    ]


SCRAPS = st.sampled_from(
    [b"", b"\n", b",", b'"', b"nan", b"1e308", b"-", b"\0", b"[", b"\xff\xff", b"9" * 30]
) | st.binary(max_size=4)
EDITS = st.lists(
    st.tuples(st.integers(0, 900) | st.integers(0, 10**5), st.sampled_from([0, 1, 4, 90, 10**6]), SCRAPS),
    max_size=4,
)


@pytest.mark.filterwarnings("error")
@settings(max_examples=100)
@given(st.integers(0, 8), EDITS, st.sampled_from([None] * 12 + [*plugins.installed("readers")]))
def test_readers_raise_only_our_errors(samples, tmp_path_factory, which, edits, reader):
    content, path = bytearray(samples[which]), tmp_path_factory.getbasetemp() / "damaged"
    for start, length, scrap in edits:
        start %= len(content) + 1
        content[start : start + length] = scrap
    path.write_bytes(content)
    try:
        recording = read_recording(path, ReadOptions(reader=reader))
    except InputError:
        try:
            assert len({len(column) for column in read_columns(path).values()}) <= 1
        except WalkwayError as error:
            assert str(path) in str(error)
        return
    json.dumps(describe(recording), allow_nan=False)
    for stream in recording.streams:
        assert (np.diff(stream.stamps_s) >= 0).all() and np.isin(stream.stamps_s, stream.frame_stamps_s).all()
        assert not np.isinf(stream.positions_m).any() and stream.states.shape == stream.positions_m.shape[:2]


def test_convert_and_inspect(tmp_path, capsys):
    stamps, walk = made_up_walk(150)
    (folder := tmp_path / "walk").mkdir()
    (source := folder / "kinect1.txt").write_text(before := indexed_text(stamps, walk))
    out, world = tmp_path / "walk.c3d", tmp_path / "world.csv"
    assert main(["convert", str(source), str(out)]) == 0
    strikes = [event for event in read_recording(out).labelled_events if event.kind == "foot_strike"]
    np.testing.assert_allclose(np.diff([event.time_s for event in strikes]), 1 / 1.8, atol=0.04)
    assert len(strikes) >= 7
    for target, more in ((out, []), (source, ["--force", "--to", "csv"]), (tmp_path / "walk.xyz", [])):
        assert main(["convert", str(folder), str(target), *more]) == 1
    assert source.read_text() == before
    assert main(["convert", str(source), str(world), "--world"]) == 0
    capsys.readouterr()
    assert main(["inspect", "--json", str(source), str(world), str(tmp_path / "gone")]) == 1
    as_read, levelled, gone = map(json.loads, capsys.readouterr().out.splitlines())
    assert [found["sensors"]["kinect"]["up_axis"] for found in (as_read, levelled)] == ["y", "z"]
    assert "no such file" in gone["error"]
    assert main(["inspect", str(source)]) == 0 and "kinect_v2" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "order", "units", "bodies", "up"),
    [
        ("layouts/states_ragged.txt", "kinect_v2", "m ms", 1, "y"),
        ("layouts/frame_xyz.txt", "kinect_v2", "m frames", 1, "y"),
        ("layouts/wrong_header.skl", "kinect_v2", "m ticks", 1, "y"),
        ("layouts/kinect_v1.skl", "header", "m ms", 1, "y"),
        ("layouts/azure_mm.csv.gz", "header", "mm us", 1, "-y"),
        ("layouts/kinectron.json", "kinect_v2", "m ms", 2, "y"),
        ("layouts/timedelta.csv", "header", "m s", 1, "y"),
        ("layouts/long_form.txt", "kinect_v2", "m frames", 1, "y"),
        ("optotrak/pp1_trial1.xls", "header", "m frames", 1, "y"),
    ],
)
def test_real_layouts(data, name, order, units, bodies, up):
    found = describe(read_recording(data / name))
    understood, seen = found["understood"], found["sensors"]["kinect"]
    assert (understood["joint_order"], f"{understood['length_unit']} {understood['time_unit']}") == (
        order,
        units,
    )
    assert (seen["bodies"], seen["up_axis"]) == (bodies, up) and 0.25 < seen["thigh_m"] < 0.55


@pytest.mark.parametrize("system", ["kinect", "optotrak"])
def test_real_systems_side_by_side(data, system):
    (half,) = read_recording(data / "optotrak/pp1_trial1.xls", ReadOptions(system=system)).streams
    np.testing.assert_allclose(
        half.positions_m, read_recording(data / f"optotrak/{system}.csv").streams[0].positions_m, atol=1e-4
    )


def test_real_marker_sets_and_events(data):
    labels = list(csv.DictReader((data / "mocap/events.csv").read_text().splitlines()))
    for name in sorted({label["file"] for label in labels}):
        recording = read_recording(data / "mocap" / name)
        (stream,) = recording.streams
        expected = {
            (e["side"], e["kind"], round(float(e["time_s"]) * 150)) for e in labels if e["file"] == name
        }
        found = {(e.side, e.kind, round(e.time_s * 150 + 1e-3)) for e in recording.labelled_events}
        assert len(found) == len(expected) and all(
            any(e[:2] == f[:2] and abs(e[2] - f[2]) <= 1 for f in found) for e in expected
        )
        shanks_m = np.linalg.norm(stream.positions_m[:, [13, 17]] - stream.positions_m[:, [14, 18]], axis=-1)
        assert stream.sides_known and not recording.warnings and np.nanstd(shanks_m) < 0.015, name


def test_real_walks_are_unwrapped_as_a_whole(data):
    for name in ("human1_normal19", "human1_normal9", "human2_lurch1"):
        streams = read_recording(data / "six-kinect" / name).streams
        assert [stream.sensor for stream in streams] == list("123456")
        assert np.ptp(np.hstack([stream.stamps_s for stream in streams])) < 20

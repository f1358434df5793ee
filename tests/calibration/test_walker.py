from dataclasses import replace

import numpy as np
import pytest

from benchmarks.validation.any_walk import trunks_apart_m
from calibration_pkg.walker import calibrate_from_walks, clocks_from_walks
from calibration_pkg.walker.placements import middle_clock_s
from core_pkg.calibration import Calibration
from core_pkg.errors import CalibrationError
from core_pkg.pose import Pose
from core_pkg.rig import load_rig
from formats_pkg.reading import read_recording
from sim_pkg.walker import Walk, stand, walk
from tests.support.walks import OPPOSED, camera, record, with_stream
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

GEERSE = {sensor.name: sensor.planned_pose for sensor in load_rig("geerse").sensors}
MUELLER = {sensor.name: sensor.planned_pose for sensor in load_rig("mueller").sensors}
AROUND = {"a": camera(-3, 0, 0), "b": camera(1.5, 2.6, -120), "c": camera(1.5, -2.6, 120)}


def straight_walks(poses, count, clocks_s=None, **faults):
    walkers = [Walk(speed_m_s=1.1 + 0.05 * i, cadence_steps_min=104 + 3 * i, seed=i) for i in range(count)]
    made = [record(walk(walker), poses, walker.seed, clocks_s, **faults) for walker in walkers]
    return [recording for recording, _ in made], made[0][1]


def assert_close(found, truth, metres, degrees, seconds=0.01):
    """Between neighbours, since the world's origin is the calibration's own choice."""
    names = list(truth.sensors)
    assert list(found.sensors) == names
    for a, b in zip(names, names[1:], strict=False):  # noqa: RUF007
        ours, true = (c.sensors[a].pose.inverse() @ c.sensors[b].pose for c in (found, truth))
        off_m = np.linalg.norm(ours.translation_m - true.translation_m)
        assert abs(np.linalg.norm(ours.translation_m) - np.linalg.norm(true.translation_m)) < metres
        assert off_m < 3e-3 * np.hypot(found.sensors[a].position_sd_mm, found.sensors[b].position_sd_mm)
        assert (ours.inverse() @ true).angle_deg < degrees
        lags_s = [c.sensors[a].clock_offset_s - c.sensors[b].clock_offset_s for c in (found, truth)]
        assert lags_s[0] == pytest.approx(lags_s[1], abs=seconds)


@pytest.mark.parametrize("poses", [MUELLER, GEERSE], ids=["mueller", "geerse"])
@pytest.mark.parametrize("floor_plane", [True, False])
def test_straight_walks_along_a_chain_with_clocks_seconds_apart(poses, floor_plane):
    clocks_s = {"kinect2": 3.3, "kinect3": -1.1, "kinect4": 0.22}
    recordings, truth = straight_walks(poses, 5, clocks_s, floor_plane=floor_plane)
    found = calibrate_from_walks(recordings)
    assert_close(found, truth, 0.06, 1.5)
    for name, placement in found.sensors.items():  # The floor and the walking axis.
        assert placement.translation_m[2] == pytest.approx(poses[name].translation_m[2], abs=0.05)
        assert (placement.pose.inverse() @ poses[name]).angle_deg < 2


def test_one_walk_between_opposed_sensors():
    recording, truth = record(walk(Walk(distance_m=5)), OPPOSED, clocks_s={"rear": 0.22})
    assert_close(calibrate_from_walks([recording]), truth, 0.06, 1.5)


def test_a_tracker_that_loses_the_walker_in_every_third_frame():
    recording, truth = record(walk(Walk(distance_m=5)), OPPOSED, clocks_s={"rear": 0.22})
    flickering = tuple(stream.rows(np.arange(len(stream.stamps_s)) % 3 > 0) for stream in recording.streams)
    assert_close(calibrate_from_walks([replace(recording, streams=flickering)]), truth, 0.06, 1.5)


@pytest.mark.parametrize("clock_s", [0.0, -7.5, 86400.0])
def test_a_wandering_walk(clock_s):
    motion = walk(Walk(wander_m=(-1.2, -1.2, 1.2, 1.2), distance_m=15, speed_m_s=0.8, cadence_steps_min=100))
    recording, truth = record(motion, AROUND, clocks_s={"b": clock_s})
    found = calibrate_from_walks([recording])
    assert_close(found, truth, 0.06, 1.0)
    assert not found.notes


def test_a_bystander_and_a_therapist_do_not_confuse_it():
    people = [walk(Walk(start_m=(0, 0.25))), walk(Walk(start_m=(0, -0.25), cadence_steps_min=95, seed=1))]
    recording, truth = record([*people, stand(Walk(start_m=(3, 1.6)))], MUELLER)
    assert_close(calibrate_from_walks([recording]), truth, 0.12, 2.5, 0.02)


def test_sensors_that_share_no_view_are_refused_by_name():
    recordings, _ = straight_walks({name: MUELLER[name] for name in ("kinect1", "kinect2", "kinect5")}, 4)
    with pytest.raises(CalibrationError, match="sensor kinect5: "):
        calibrate_from_walks(recordings)
    warnings = analyze(recordings[0]).warnings
    assert any("kinect5 was left out" in warning for warning in warnings)


@pytest.mark.parametrize(
    "other",
    [
        Walk(distance_m=5, speed_m_s=0.9, cadence_steps_min=95),
        Walk(distance_m=5, speed_m_s=1.05),
        Walk(distance_m=5, height_m=1.45),
    ],
)
def test_sensors_that_see_different_people_are_refused(other):
    recording, _ = record(walk(Walk(distance_m=5)), OPPOSED)
    stranger, _ = record(walk(replace(other, seed=3)), OPPOSED)
    with pytest.raises(CalibrationError, match=r"sensor rear: .*different person"):
        calibrate_from_walks([with_stream(recording, 1, stranger.streams[1])])


def test_standing_determines_nothing():
    with pytest.raises(CalibrationError, match="front, rear: saw nobody walk"):
        calibrate_from_walks([record(stand(Walk(start_m=(2.3, 0))), OPPOSED)[0]])


def test_a_tripod_moved_between_the_walks_is_refused():
    turned = OPPOSED | {"rear": OPPOSED["rear"] @ Pose.from_rpy_deg([0, 0, 0], [0, 8, 0])}
    with pytest.raises(CalibrationError, match="rear"):
        calibrate_from_walks(straight_walks(OPPOSED, 3)[0] + straight_walks(turned, 3)[0])


def test_marker_poses_are_kept_and_settle_the_clocks_from_one_walk():
    (recording,), truth = straight_walks(MUELLER, 1, {"kinect3": 2.2, "kinect6": -1.1})
    markers = Calibration({name: replace(p, clock_offset_s=0.0) for name, p in truth.sensors.items()})
    for name, placement in clocks_from_walks([recording], markers).sensors.items():
        assert placement.translation_m == truth.sensors[name].translation_m
        assert placement.clock_offset_s == pytest.approx(truth.sensors[name].clock_offset_s, abs=0.012)


def test_one_walk_that_does_not_fit_the_rest_is_named():
    recordings, _ = straight_walks(OPPOSED, 8)
    odd = replace(with_stream(recordings[0], 1, recordings[0].streams[1].shifted(0.2)), source="odd one")
    assert "odd one does not fit" in calibrate_from_walks([odd, *recordings[1:]]).notes[-1]


def test_of_two_middle_clocks_the_earlier_sensors_stays():
    assert middle_clock_s([0.3, 0.1, 0.2, 0.0]) == 0.1
    assert middle_clock_s([0.3, 0.2, 0.1, 0.0]) == 0.2
    assert middle_clock_s([0.3, 0.1, 0.2]) == 0.2


def test_strides_that_cannot_be_told_apart_give_a_finding_that_reaches_the_trial(tmp_path):
    recording, _ = record(walk(Walk(distance_m=9, variability=0)), MUELLER)
    calibrate_from_walks([recording]).save(tmp_path / "calibration.yaml")
    result = analyze(recording, Settings(Calibration.load(tmp_path / "calibration.yaml")))
    assert [finding.code for finding in result.findings] == ["clocks_assumed"]
    assert result.verdict == "caution"


def test_uneven_real_strides_settle_the_clocks_from_one_straight_walk(data):
    found = calibrate_from_walks([read_recording(data / "six-kinect-hard/human7_lurch3")])
    assert not found.findings
    along_m = [
        placement.translation_m[0] - found.sensors["1"].translation_m[0]
        for placement in found.sensors.values()
    ]
    assert along_m == pytest.approx([0, 0, 1.8, 1.8, 4.5, 4.5], abs=0.1)


def test_real_wandering_is_calibrated_and_two_wanderers_are_refused(data):
    walks = [read_recording(path) for path in sorted((data / "two-kinect").iterdir())]
    assert np.median([trunks_apart_m(recording) for recording in walks]) < 0.065
    ours, theirs = walks[0].streams[0], walks[4].streams[1]
    stranger = theirs.shifted(ours.stamps_s[0] - theirs.stamps_s[0])
    with pytest.raises(CalibrationError, match=r"sensor 2: .*different person"):
        calibrate_from_walks([with_stream(walks[0], 1, stranger)])


def test_walking_there_and_back_settles_strides_that_are_all_alike():
    poses = {name: GEERSE[name] for name in ("kinect1", "kinect2")}
    recording, truth = record(walk(Walk(distance_m=7.5, out_and_back=True, variability=0)), poses)
    found = calibrate_from_walks([recording])
    assert_close(found, truth, 0.06, 1.5)
    assert not found.findings


def test_real_sensors_with_a_gap_between_their_views_are_refused(data):
    walks = [read_recording(path) for path in sorted((data / "six-kinect-hard").glob("human7_normal*"))]
    ends = [replace(each, streams=each.streams[:2] + each.streams[4:]) for each in walks]
    for pooled in (ends[:1], ends):
        with pytest.raises(CalibrationError, match="sensor 5, 6: shares no view"):
            calibrate_from_walks(pooled)

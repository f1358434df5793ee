from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from core_pkg import plugins
from core_pkg.errors import CalibrationError
from core_pkg.marker_patterns import PENTAGON
from core_pkg.pose import Pose, fit_rigid
from core_pkg.rig import Markers, Rig, Sensor, load_rig
from sim_pkg.lab import photograph, true_calibration

pytest.importorskip("cv2")
pytest.importorskip("open3d")
from calibration_pkg.clouds.livescan import matches
from calibration_pkg.icp import GuardedIcp, PlainIcp
from calibration_pkg.markers.calibrate import adjusted, calibrate, chained
from calibration_pkg.markers.graph import Layout
from calibration_pkg.markers.pentagon import PentagonDetector
from calibration_pkg.markers.views import look

CORNER = [
    {"centre_m": [-0.9, 0.3, 0.4], "size_m": [0.6, 1.2, 0.8], "yaw_deg": 20},
    {"centre_m": [0.1, -1.0, 0.4], "size_m": [1.2, 0.5, 0.8], "yaw_deg": -10},
]


def ring(bearings_deg, markers=((1, 0, 0),), furniture=(), **settings):
    """Sensors 2.4 m from the origin and facing it, in a hall whose walls are out of range."""
    sensors = tuple(
        Sensor(
            f"k{i}",
            "sim",
            position_m=(2.4 * np.cos(a), 2.4 * np.sin(a), 1.3),
            rpy_deg=(0, 22, np.degrees(a) + 180),
        )
        for i, a in enumerate(np.radians(bearings_deg), 1)
    )
    simulation = {
        "markers": [{"id": i, "position_m": [x, y, 0]} for i, x, y in markers],
        "furniture": list(furniture),
        "room": {"centre_m": [0, 0, 4], "size_m": [30, 30, 8]},
        "walker": {"start_m": [14, 14]},
    }
    return Rig(sensors, markers=Markers(**settings), simulation=simulation)


def worst(poses, truth):
    gaps = [truth[name].inverse() @ pose for name, pose in poses.items()]
    return max(np.linalg.norm(gap.translation_m) for gap in gaps), max(gap.angle_deg for gap in gaps)


def poses_of(calibration):
    return {name: placement.pose for name, placement in calibration.sensors.items()}


def assert_accurate(found, truth):
    assert found.sensors.keys() == truth.sensors.keys()
    metres, degrees = worst(poses_of(found), poses_of(truth))
    assert metres < 0.01
    assert degrees < 0.3


@cache
def scene(name):
    """The true layout, and the views."""
    rig = {
        "box": ring(
            [0, 120, 240], [(1, 0.7, 0.0)], [{"centre_m": [-0.2, 0, 0.2], "size_m": [0.4, 0.4, 0.4]}]
        ),
        "bare": ring([0, 60]),
        "furnished": ring([10, 60], furniture=CORNER),
    }[name]
    truth = true_calibration(rig)
    views = [look(sensor, images, PentagonDetector()) for sensor, images in photograph(rig).items()]
    return Layout(poses_of(truth), {1: truth.markers[1].pose}, PENTAGON.corners_m(0.4)), views


def nudged(layout, by):
    return replace(layout, sensors={**layout.sensors, "k1": by @ layout.sensors["k1"]})


@pytest.mark.parametrize(
    ("name", "detector", "seed"),
    [
        ("mueller", "livescan3d", 21),
        ("mueller", "aruco", 22),
        ("geerse", "livescan3d", 23),
        ("single", "livescan3d", 24),
    ],
)
def test_every_sensor_is_within_1_cm_and_a_third_of_a_degree(name, detector, seed):
    rig = load_rig(name)
    rig = replace(rig, markers=replace(rig.markers, detector=detector))
    found = calibrate(photograph(rig, seed), rig.markers)
    assert_accurate(found, true_calibration(rig, seed))
    assert all(0 < placement.residual_mm < 25 for placement in found.sensors.values())


@pytest.mark.parametrize(("sensor", "bias_mm"), [("kinect1", 30), ("kinect3", -45)])
def test_a_sensor_whose_depth_is_shifted_by_interference_is_placed_as_well(sensor, bias_mm):
    rig = load_rig("geerse")
    images = photograph(rig, 25)
    images[sensor] = [
        replace(c, depth_mm=np.where(c.depth_mm > 0, c.depth_mm.astype(int) + bias_mm, 0))
        for c in images[sensor]
    ]
    assert_accurate(calibrate(images, rig.markers), true_calibration(rig, 25))


def test_the_world_is_levelled_on_the_floor_when_the_origin_marker_is_not():
    rig = ring([0, 70])
    tilted = [{"id": 1, "position_m": [0, 0, 0.1], "rpy_deg": [7, 0, 0]}]
    rig = replace(rig, simulation={**rig.simulation, "markers": tilted})
    found = calibrate(photograph(rig), rig.markers)
    assert_accurate(found, true_calibration(rig))
    assert found.findings[0].code == "origin_misplaced" and "marker 1 is 0.10 m and 7°" in str(found.notes)


def test_scenario_1_refinement_never_makes_three_sensors_around_a_box_worse():
    layout, views = scene("box")
    assert worst(GuardedIcp().refine(layout, views).poses, layout.sensors)[0] < 0.001


def test_icp_corrects_a_turn_about_the_marker_where_furniture_shows_it():
    layout, views = scene("furnished")
    start = nudged(layout, Pose.from_rpy_deg([0, 0, 0], [0, 0, 1.5]))
    refined = GuardedIcp().refine(start, views)
    assert worst(start.sensors, layout.sensors)[0] > 0.06
    assert worst(refined.poses, layout.sensors)[0] < 0.006
    assert refined.notes[0].startswith("ICP took") and not refined.findings


def apart_m(poses, truth):
    """How far the sensors' views of the room lie from each other, whatever the world's axes."""
    points_m = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (1.5, 3.5)], float)
    found_m, true_m = (np.vstack([each[name].apply(points_m) for name in truth]) for each in (poses, truth))
    return np.linalg.norm(fit_rigid(found_m, true_m).apply(found_m) - true_m, axis=1).mean()


@pytest.mark.parametrize("fault", [{"marker_slip_m": 0.02}, {"marker_slip_deg": 1.0}])
def test_icp_halves_the_error_of_a_marker_that_slipped_between_the_sensors_images(fault):
    rig = ring([10, 60, 35], furniture=CORNER)
    rig = replace(rig, simulation={**rig.simulation, **fault})
    images, truth, detector = photograph(rig, 1), poses_of(true_calibration(rig, 1)), PentagonDetector()
    views = [look(sensor, frames, detector) for sensor, frames in images.items()]
    without_icp = adjusted(chained(views, detector, rig.markers), views)[1].layout.sensors
    found = calibrate(images, rig.markers)
    assert apart_m(poses_of(found), truth) < apart_m(without_icp, truth) / 2


def test_markers_that_slipped_on_a_bare_floor_are_reported_and_widen_the_sds():
    rig = ring([0, 60], [(1, 0, 0.5), (2, 0, -0.5)])
    still = calibrate(photograph(rig), rig.markers)
    images = photograph(rig) | {"k2": photograph(ring([0, 60], [(1, 0, 0.5), (2, 0, -0.53)]))["k2"]}
    slipped = calibrate(images, rig.markers)
    assert "markers_slipped" in {f.code for f in slipped.findings} - {f.code for f in still.findings}
    assert slipped.sensors["k2"].position_sd_mm > 2 * still.sensors["k2"].position_sd_mm


def test_icp_leaves_alone_what_a_bare_floor_cannot_show():
    layout, views = scene("bare")
    start = nudged(layout, Pose.from_rpy_deg([0.02, 0, 0], [0, 0, 0.5]))
    assert worst(GuardedIcp().refine(start, views).poses, start.sensors)[0] < 1e-9


def test_the_papers_icp_pairs_one_to_one_and_drops_outliers():
    nearest = np.array([7, 7, 7, *range(10, 30), 5])
    squares_m2 = np.array([3e-4, 1e-4, 2e-4, *[1e-4] * 20, 1.0])
    assert sorted(matches(nearest, squares_m2)) == [1, *range(3, 23)]


def test_the_papers_icp_draws_two_clouds_of_one_corner_together():
    layout, (first, _) = scene("furnished")
    twins = [replace(first, sensor=name, cloud_m=first.cloud_m[::8]) for name in ("k1", "k2")]
    true = replace(layout, sensors=dict.fromkeys(("k1", "k2"), layout.sensors["k1"]))
    poses = PlainIcp().refine(nudged(true, Pose.from_rpy_deg([0.01, 0.01, 0], [0, 0, 0.3])), twins).poses
    assert np.linalg.norm((poses["k1"].inverse() @ poses["k2"]).translation_m) < 0.002


def test_icp_settles_on_a_bare_floor_without_sliding():
    layout, views = scene("bare")
    start = nudged(layout, Pose.from_rpy_deg([0, 0, 0.02], [0, 0, 0]))
    assert worst(GuardedIcp().refine(start, views).poses, layout.sensors)[0] < 0.006


def test_icp_that_contradicts_the_markers_is_rejected():
    layout, (first, second) = scene("furnished")
    warped = replace(first, cloud_m=first.cloud_m + np.array([0.11, 0, 0]))
    refined = GuardedIcp().refine(layout, [warped, second])
    assert worst(refined.poses, layout.sensors)[0] < 1e-9
    assert refined.findings[0].code == "refinement_rejected"


@pytest.mark.parametrize("name", plugins.installed("pose_refiners"))
def test_every_refiner_leaves_poses_alone_when_clouds_share_nothing(name):
    refiner, (layout, (first, second)) = plugins.load("pose_refiners", name)(), scene("bare")
    assert isinstance(refiner.wants_adjustment, bool)
    for cloud_m in (second.cloud_m + 50, np.zeros((0, 3))):
        refined = refiner.refine(layout, [first, replace(second, cloud_m=cloud_m)])
        assert refined.poses.keys() == layout.sensors.keys()
        assert worst(refined.poses, layout.sensors)[0] < 1e-6


def test_the_papers_preset_chains_to_a_sensor_that_cannot_see_marker_1():
    rig = load_rig("mueller")
    images = {name: frames for name, frames in photograph(rig).items() if name in ("kinect1", "kinect3")}
    assert 1 not in [s.marker_id for s in look("kinect1", images["kinect1"], PentagonDetector()).sightings]
    found = calibrate(images, replace(rig.markers, refiner="mueller2017"))
    assert worst(poses_of(found), poses_of(true_calibration(rig)))[0] < 0.2


def test_scenario_2_sensors_on_different_markers_are_named():
    images = photograph(ring([0]))
    images["far"] = photograph(ring([0], [(2, 0, 0)]))["k1"]
    images["blind"] = photograph(ring([0], []))["k1"]
    with pytest.raises(
        CalibrationError, match=r"from marker 1: far \(seeing 2\); blind \(seeing no marker\)"
    ):
        calibrate(images, Markers())


def test_a_wrong_size_a_doubled_id_and_a_moved_marker_are_refused():
    with pytest.raises(CalibrationError, match=r"measure 0\.(39|40)\d m across"):
        calibrate(photograph(ring([0])), Markers(size_m=0.3))
    with pytest.raises(CalibrationError, match="k1 sees more than one marker 1"):
        calibrate(photograph(ring([0], [(1, 0, 0.5), (1, 0, -0.5)])), Markers())
    images = photograph(ring([0], [(1, 0, 0.5), (2, 0, -0.5)]))
    images["k2"] = photograph(ring([40], [(1, 0, 0.5), (2, 0, -0.65)]))["k1"]
    with pytest.raises(CalibrationError, match="contradict each other"):
        calibrate(images, Markers())

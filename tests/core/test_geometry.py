import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from core_pkg.camera import Intrinsics, depth_to_points
from core_pkg.pose import LINK_FROM_OPTICAL, Pose, fit_rigid, level

angles = st.tuples(*[st.floats(-180, 180)] * 3)
vectors = st.tuples(*[st.floats(-10, 10)] * 3)
POINTS = np.random.default_rng(0).normal(size=(8, 3))


@given(angles)
def test_rotations_follow_scipy(rpy):
    pose, expected = Pose.from_rpy_deg([0, 0, 0], rpy), Rotation.from_euler("xyz", rpy, degrees=True)
    assert pose.rotation == pytest.approx(expected.as_matrix(), abs=1e-9)
    assert abs(pose.xyzw @ expected.as_quat()) == pytest.approx(1)
    assert pose.angle_deg == pytest.approx(np.degrees(expected.magnitude()), abs=1e-6)


def test_rotations_follow_tf_transformations():
    tf = pytest.importorskip("tf_transformations", reason="only a full ROS install has it")
    expected = tf.quaternion_from_euler(*np.radians([10, 20, 30]))
    assert Pose.from_rpy_deg([0, 0, 0], [10, 20, 30]).xyzw == pytest.approx(expected)


@given(vectors, angles)
def test_a_pose_is_undone_by_its_inverse_and_found_by_procrustes(shift, rpy):
    pose = Pose.from_rpy_deg(shift, rpy)
    assert (pose.inverse() @ pose).apply(POINTS) == pytest.approx(POINTS, abs=1e-9)
    assert fit_rigid(POINTS, pose.apply(POINTS)).matrix == pytest.approx(pose.matrix, abs=1e-8)


def test_procrustes_never_reflects():
    assert np.linalg.det(fit_rigid(POINTS, POINTS * [1, 1, -1]).rotation) == pytest.approx(1)


@given(angles)
def test_levelling_turns_up_onto_z(rpy):
    up = Pose.from_rpy_deg([0, 0, 0], rpy).rotation[2]
    assert level(up, 0.5).apply(up) == pytest.approx([0, 0, 1.5], abs=1e-4)


def test_optical_axes_are_right_down_forward():
    assert LINK_FROM_OPTICAL.apply(np.eye(3)) == pytest.approx(np.array([[0, -1, 0], [0, 0, -1], [1, 0, 0]]))


def test_depth_points_project_back_onto_their_pixels():
    camera = Intrinsics(512, 424, 365.5, 365.5, 254.9, 205.4, (0.091, -0.268, 0, 0, 0.095))
    depth = np.full((424, 512), 2000, np.uint16)
    depth[0, 0] = 0
    points = depth_to_points(depth, camera, stride=4)
    assert np.isnan(points[0, 0]).all()
    assert camera.project(points[5, 120]) == pytest.approx([480, 20], abs=0.01)

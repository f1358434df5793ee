import json
import pickle

import numpy as np
import pytest
from scipy.io import savemat

import walkway
from core_pkg import joints as j
from formats_pkg.readers import array_files
from tests.support.table_walks import as_azure, made_up_walk, text_of

STAMPS_S, BODY_M = made_up_walk()
LEGS = [j.HIP_LEFT, j.KNEE_LEFT, j.ANKLE_LEFT, j.HIP_RIGHT, j.KNEE_RIGHT, j.ANKLE_RIGHT]
# Which of the Kinect's joints stands at each place of an order. The head stands in for the face.
H36M = [0, 16, 17, 18, 12, 13, 14, 1, 20, 2, 3, 4, 5, 6, 8, 9, 10]
COCO = [3, 3, 3, 3, 3, 4, 8, 5, 9, 6, 10, 12, 16, 13, 17, 14, 18]
MEDIAPIPE = [*[3] * 11, 4, 8, 5, 9, 6, 10, 7, 11, 7, 11, 22, 24, 12, 16, 13, 17, 14, 18, 14, 18, 15, 19]
OPENPOSE = [3, 20, 8, 9, 10, 4, 5, 6, 0, 16, 17, 18, 12, 13, 14, 3, 3, 3, 3, 15, 15, 14, 19, 19, 18]
ARRAYS = {
    "kinect_v2": BODY_M,
    "azure": as_azure(BODY_M),
    "h36m": BODY_M[:, H36M],
    "coco": BODY_M[:, COCO],
    "mediapipe": BODY_M[:, MEDIAPIPE],
    "openpose_25": BODY_M[:, OPENPOSE],
}


def assert_is_the_walk(path, order):
    recording = walkway.read(path)
    assert recording.understood["joint_order"] == order
    np.testing.assert_allclose(recording.streams[0].positions_m[:, LEGS], BODY_M[:, LEGS], atol=1e-4)
    return recording


@pytest.mark.parametrize("order", ARRAYS)
def test_the_joint_order_is_found_from_the_body(order, tmp_path):
    np.save(tmp_path / "walk.npy", ARRAYS[order])
    recording = assert_is_the_walk(tmp_path / "walk.npy", order)
    assert [finding.code for finding in recording.findings] == ["rate_assumed"]
    (tmp_path / "walk.csv").write_text(text_of(ARRAYS[order].reshape(len(BODY_M), -1).tolist()))
    assert_is_the_walk(tmp_path / "walk.csv", order)


@pytest.mark.parametrize(
    "arrange",
    [
        lambda points: points.transpose(2, 1, 0),
        lambda points: points.transpose(1, 2, 0)[None],
        lambda points: points.reshape(len(points), -1),
        lambda points: np.dstack([points, np.full(points.shape[:2], 0.9)]).astype(np.float32),
    ],
)
def test_the_axes_may_come_in_any_order(arrange, tmp_path):
    savemat(tmp_path / "walk.mat", {"trial": {"joints": arrange(ARRAYS["h36m"]), "fps": 50, "name": "a"}})
    recording = assert_is_the_walk(tmp_path / "walk.mat", "h36m")
    assert np.diff(recording.streams[0].stamps_s) == pytest.approx(0.02)
    assert not recording.findings


def test_an_archive_with_times_and_two_people(tmp_path):
    path = tmp_path / "walk.npz"
    np.savez_compressed(path, a=BODY_M, b=BODY_M + 1, times=2 * STAMPS_S, notes=np.array([{}], object))
    recording = assert_is_the_walk(path, "kinect_v2")
    assert recording.streams[0].stamps_s == pytest.approx(2 * STAMPS_S)
    assert [finding.code for finding in recording.findings] == ["part_chosen"]
    other = walkway.read(path, walkway.ReadOptions(system="B"))
    np.testing.assert_allclose(other.streams[0].positions_m, BODY_M + 1, atol=1e-4)


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


@pytest.mark.parametrize("name", ["walk.npy", "walk.npz", "walk.pkl"])
def test_nothing_is_unpickled(name, tmp_path):
    save = {".npy": np.save, ".npz": np.savez, ".pkl": lambda file, value: pickle.dump(value, file)}
    with (path := tmp_path / name).open("wb") as file:
        save[path.suffix](file, np.array([Trap(tmp_path / "sprung")]))
    with pytest.raises(walkway.WalkwayError, match=f"{name}.*pickled"):
        walkway.read(path)
    assert not (tmp_path / "sprung").exists()


def test_arrays_past_the_limit_and_cut_ones_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(array_files, "MAX_BYTES", 100_000)
    np.savez_compressed(tmp_path / "big.npz", np.zeros((1000, 25, 3)))
    savemat(tmp_path / "big.mat", {"a": np.zeros((1000, 25, 3))}, do_compression=True)
    np.save(cut := tmp_path / "cut.npy", BODY_M)
    cut.write_bytes(cut.read_bytes()[:5000])
    for name, cause in (("big.npz", "limit"), ("big.mat", "limit"), ("cut.npy", "not a readable")):
        with pytest.raises(walkway.WalkwayError, match=f"{name}.*{cause}"):
            walkway.read(tmp_path / name)


def image_points(order, scale):
    """Seen from the side, with y downwards and a confidence in place of z."""
    side_m = ARRAYS[order]
    confidence = np.random.default_rng(0).uniform(0.8, 1, side_m.shape[:2])
    return np.dstack([scale * (side_m[..., 2] - 1.2) / 4.4, scale * (2 - side_m[..., 1]) / 4.4, confidence])


def named(points, fields):
    names = [j.NAMES[joint] for joint in H36M]
    header = [f"{name}_{field}" for name in names for field in fields]
    return text_of([header, *points[..., : len(fields)].reshape(len(points), -1).tolist()])


def approaching():
    points = image_points("coco", 900)
    points[..., :2] *= 1 + STAMPS_S[:, None, None]
    return points


def with_rough_depth():
    points = image_points("mediapipe", 1000)
    points[..., 2] = 250 * (ARRAYS["mediapipe"][..., 0] - BODY_M[:, :1, 0])
    return points


ANGLES = 30 * np.sin(STAMPS_S[:, None] * np.linspace(4, 12, 9) + np.arange(9))
NOT_SKELETONS = {
    "pixels.npy": (image_points("coco", 1900), "2-D"),
    "shares.npy": (image_points("coco", 1), "2-D"),
    "pairs.npy": (image_points("openpose_25", 1900)[..., :2], "2-D"),
    "landmarks.npy": (with_rough_depth(), "2-D"),
    "bare.csv": (text_of(image_points("coco", 1900).reshape(len(BODY_M), -1).tolist()), "2-D"),
    "scores.csv": (named(image_points("h36m", 1900), ["x", "y", "likelihood"]), "2-D"),
    "flat.csv": (named(image_points("h36m", 1900) * [1, 1, 0], "xyz"), "2-D"),
    "openpose.json": (json.dumps({"people": [{"pose_keypoints_2d": [1.0] * 75}]}), "2-D"),
    "lucky.csv": (named(1000 * ARRAYS["h36m"], ["AngleX", "AngleY", "AngleZ"]), "joint angles"),
    "approaching.npy": (approaching(), "2-D"),
    "ik.mot": (
        "Coordinates\ninDegrees=yes\nendheader\n"
        + text_of([["time", *(f"hip_flexion_{i}" for i in range(8))], *ANGLES.tolist()], "\t"),
        "joint angles",
    ),
    "walk.bvh": ("HIERARCHY\nROOT Hips\n{\nOFFSET 0 0 0\n}\nMOTION\n" + text_of(ANGLES.tolist(), " "), "BVH"),
}


@pytest.mark.parametrize("name", NOT_SKELETONS)
def test_what_is_no_skeleton_is_refused_as_what_it_is(name, tmp_path):
    content, words = NOT_SKELETONS[name]
    if isinstance(content, str):
        (tmp_path / name).write_text(content)
    else:
        np.save(tmp_path / name, content)
    with pytest.raises(walkway.WalkwayError, match=f"{name}.*{words}") as refusal:
        walkway.read(tmp_path / name)
    assert "--joint-order" not in str(refusal.value)


def test_a_header_that_names_each_joint_once(tmp_path):
    header = [cell for name in j.NAMES for cell in (f" {name} X", " Y", " Z")]
    (tmp_path / "walk.csv").write_text(text_of([header, *BODY_M.reshape(len(BODY_M), -1).tolist()]))
    assert_is_the_walk(tmp_path / "walk.csv", "header")

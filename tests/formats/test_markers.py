import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import walkway
from core_pkg import joints as j
from formats_pkg.markers.labels import Landmark, landmark_of
from tests.support.table_walks import text_of
from tests.support.walks import write_walk

SPELLINGS = {
    "asis": "LASI|L.ASIS|l asis|L_IAS|Hip_FL|WaistLFront|L.ASIS_study|Anna:LASI|ASIS left",
    "psis": "LPSI|L_IPS|Hip_BL|LBWT|3 - L_PSIS",
    "trochanter": "LGT|L_FTC|L.GTR|LGTRO|Left Greater Trochanter",
    "knee_outer": "LKNE|l knee 1|L.Knee|LLE|L_FLE|LKneeOut|KNEEL|Knee_Lat_L|LLFC",
    "knee_inner": "LKNM|L.Knee.Medial|LME|L_mknee_study",
    "ankle_outer": "l mall|LANK|LLM|L_FAL|10 - L_Ankle|Ankle_L|LLMAL|left lateral malleolus",
    "ankle_inner": "LMM|L_TAM|LMED|L.Ankle.Medial|LMMAL",
    "heel": "LHEE|L.Heel|LCA|L_FCC|HeelL|HEELL|L_calc_study|LHeelBack|ＬＨＥＥ",
    "fifth_metatarsal": "l met|L.MT5|LVM|L_FM5|L.Toe.Lat|L_5meta_study",
    "foot": "L.Toe.Tip|left_foot_index",
}
NO_LANDMARKS = "HEEL|l knee 2|l bar 1|LTHI|LKneeAngles|L_Foot0|*52|LAnkleForce|L.Shank.Front|LFEA|"


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_landmark_is_known_in_every_spelling(name):
    assert {label: landmark_of(label) for label in SPELLINGS[name].split("|")} == dict.fromkeys(
        SPELLINGS[name].split("|"), Landmark(name, "Left")
    )


def test_wands_clusters_and_model_outputs_are_no_landmarks():
    assert not any(map(landmark_of, NO_LANDMARKS.split("|")))
    assert landmark_of("Hip_FR") == Landmark("asis", "Right")


@given(
    st.sampled_from(["heel", "ankle", "knee", "asis", "toe", "mt5"]),
    st.sampled_from(["r", "right", "rt"]),
    st.sampled_from(["", " ", "_", ".", "-"]),
    st.sampled_from([str.upper, str.lower, str.title]),
    st.booleans(),
)
def test_case_punctuation_and_the_place_of_the_side_do_not_matter(part, side, mark, case, side_first):
    label = case(mark.join([side, part] if side_first else [part, side]))
    assert landmark_of(label) == Landmark(landmark_of(f"L_{part}").name, "Right")


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    """A simulated walker's figures, and markers on their skin in millimetres."""
    result = walkway.analyze(write_walk(tmp_path_factory.mktemp("walk") / "walk.csv"))
    body_m = result.people[0].track.positions_m.astype(float)
    left = np.mean(body_m[:, j.HIP_LEFT] - body_m[:, j.HIP_RIGHT], axis=0) * [1, 1, 0]
    left /= np.linalg.norm(left)
    up = np.array([0, 0, 1.0])
    forward, pelvis_m, markers = np.cross(left, up), body_m[:, j.SPINE_BASE], {}
    for side, out, knee in (("L", left, j.KNEE_LEFT), ("R", -left, j.KNEE_RIGHT)):
        knee_m, ankle_m, toe_m = body_m[:, knee : knee + 3].swapaxes(0, 1)
        markers |= {
            f"{side}ASI": pelvis_m + 0.05 * forward + 0.12 * out + 0.08 * up,
            f"{side}PSI": pelvis_m - 0.11 * forward + 0.04 * out + 0.08 * up,
            f"{side}KNE": knee_m + 0.055 * out,
            f"{side}ANK": ankle_m + 0.04 * out,
            f"{side}HEE": ankle_m - 0.35 * (toe_m - ankle_m) - 0.05 * up,
            f"{side}TOE": toe_m,
        }
    return result.people[0].summary, {label: 1000 * points_m for label, points_m in markers.items()}


def coordinates(markers):
    return np.hstack(list(markers.values())).tolist()


def nexus(markers, sections=("Devices", "Model Outputs", "Trajectories", "Segments")):
    rows = []
    for title in sections:
        names = [cell for label in markers for cell in (f"Anna:{label}", "", "")]
        values = coordinates(markers) if title == "Trajectories" else [[1.5] * len(names)] * 300
        rows += [[title], [30], ["", "", *names], ["Frame", "Sub Frame", *"XYZ" * len(markers)]]
        rows += [["", "", *["mm"] * len(names)], *([i, 0, *row] for i, row in enumerate(values, 17)), []]
    return rows


def qualisys(markers, *, heading=False, times=False):
    labels = [f"{number} - {label}" for number, label in enumerate(markers, 1)]
    rows = [["NO_OF_MARKERS", len(labels)], ["FREQUENCY", 30], ["TIME_STAMP", "2020-01-02, 10:00:00", 12.5]]
    rows += [["DATA_INCLUDED", "3D"], ["EVENT", "Start", 3, 0.1], ["MARKER_NAMES", *labels]]
    rows += [["TRAJECTORY_TYPES", *["Measured"] * len(labels)]]
    if heading:
        rows += [["Frame", "Time"] * times + [f"{label} {axis}" for label in labels for axis in "XYZ"]]
    return rows + [[i + 1, i / 30] * times + row for i, row in enumerate(coordinates(markers))]


def plain(markers):
    header = ["time", *(f"{label}_{axis}" for label in markers for axis in "xyz")]
    return [header, *([i / 30, *row] for i, row in enumerate(coordinates(markers)))]


def assert_same_walk(path, summary, **options):
    result = walkway.analyze(path, walkway.Settings(read=walkway.ReadOptions(**options)))
    for key in ("speed_m_s", "cadence_steps_min", "step_length_m"):
        assert result.people[0].summary[key] == pytest.approx(summary[key], rel=0.02)
    return result


@pytest.mark.parametrize(
    ("export", "separator", "decimal", "encoding"),
    [
        (nexus, ",", ".", "utf-8-sig"),
        (nexus, ";", ",", "cp1252"),
        (qualisys, "\t", ".", "utf-8"),
        (lambda markers: qualisys(markers, times=True), "\t", ",", "utf-16"),
        (lambda markers: qualisys(markers, heading=True), "\t", ".", "utf-8"),
        (lambda markers: qualisys(markers, heading=True, times=True), "\t", ".", "utf-8"),
        (plain, ",", ".", "utf-8"),
        (lambda markers: plain({f"Anna_{label}": p for label, p in markers.items()}), ",", ".", "utf-8"),
    ],
)
def test_a_marker_table_gives_the_walk(walk, tmp_path, export, separator, decimal, encoding):
    (path := tmp_path / "export.txt").write_text(text_of(export(walk[1]), separator, decimal), encoding)
    assert not assert_same_walk(path, walk[0]).findings


def test_a_nexus_export_in_a_workbook(walk, tmp_path):
    book = openpyxl.Workbook()
    for row in nexus(walk[1], ("Joints", "Trajectories")):
        book.active.append(row)
    book.save(tmp_path / "export.xlsx")
    assert_same_walk(tmp_path / "export.xlsx", walk[0])


@pytest.mark.parametrize(
    ("kept", "words"),
    [("ASI PSI HEE TOE", "heel and toe"), ("ASI PSI HEE", "heel markers"), ("PSI KNE ANK", "one pair")],
)
def test_a_pelvis_and_feet_are_enough(walk, tmp_path, kept, words):
    markers = {label: points for label, points in walk[1].items() if label[1:] in kept}
    (path := tmp_path / "export.csv").write_text(text_of(plain(markers)))
    result = assert_same_walk(path, walk[0])
    assert [words in found.message for found in result.findings if found.code == "stand_in"] == [True]


def test_a_user_names_the_markers(walk, tmp_path):
    numbered = {f"M{number}": points for number, points in enumerate(walk[1].values())}
    (path := tmp_path / "export.tsv").write_text(text_of(qualisys(numbered), "\t"))
    with pytest.raises(walkway.WalkwayError, match=r"export\.tsv.*the pelvis.*--markers"):
        walkway.read(path)
    pairs = [f"{number + 1} - m{number} = {label}" for number, label in enumerate(walk[1])]
    (tmp_path / "names.txt").write_text("\r\n".join(pairs), "utf-16")
    assert_same_walk(path, walk[0], markers=",".join(pairs))
    assert_same_walk(path, walk[0], markers=str(tmp_path / "names.txt"))
    with pytest.raises(walkway.WalkwayError, match="`left hoof` is no landmark"):
        walkway.read(path, walkway.ReadOptions(markers="1 - M0=left hoof"))


def test_left_handed_markers_give_the_mirror_image_of_the_joints(walk, tmp_path):
    flip = np.array([1, -1, 1])
    for name, sign in (("right.csv", 1), ("left.csv", flip)):
        (tmp_path / name).write_text(text_of(plain({label: sign * p for label, p in walk[1].items()})))
    right, left = (walkway.read(tmp_path / name).streams[0] for name in ("right.csv", "left.csv"))
    np.testing.assert_allclose(left.positions_m * flip, right.positions_m, atol=1e-5)


def test_a_nexus_export_without_markers_is_named(walk, tmp_path):
    (path := tmp_path / "export.csv").write_text(text_of(nexus(walk[1], ("Devices", "Model Outputs"))))
    with pytest.raises(walkway.WalkwayError, match=r"export\.csv.*model outputs.*with Trajectories"):
        walkway.read(path)

import json
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import walkway
from core_pkg.errors import ConfigError, InputError
from gait_pkg.curves import CYCLE_PERCENT, Curve, Reliability, SideCurve
from gait_pkg.scores import Scores
from report_pkg.norms.building import build_norms
from report_pkg.norms.file import Norms
from report_pkg.norms.scoring import pool_scores, score_walk
from report_pkg.norms.walks import Walk
from sim_pkg import walker
from tests.support.walks import write_walk
from walkway_pkg.cli import main
from walkway_pkg.cli.people import people_of

SHAPE_DEG = 20 * np.cos(2 * np.pi * CYCLE_PERCENT / 100)


def made(speed_m_s, leg_m=0.8, hip_deg=(0, 0), knee_deg=(0, 0)):
    def curve(shifts_deg):
        sides = [SideCurve(3, SHAPE_DEG + shift_deg, 0 * SHAPE_DEG, 60) for shift_deg in shifts_deg]
        return Curve(dict(zip(("left", "right"), sides, strict=True)), 3, Reliability.GOOD)

    return Walk(
        {"speed_m_s": speed_m_s}, {"hip_flexion": curve(hip_deg), "knee_flexion": curve(knee_deg)}, leg_m
    )


def three_people():
    people = [[made(1.2 + 0.1 * k, hip_deg=(2 * k, 2 * k), knee_deg=(2 * k, 2 * k))] for k in (-1, 0, 1)]
    return build_norms(people, "lab", "ours")


def test_a_person_counts_once_however_often_they_walk():
    band = build_norms([[made(1.0)] * 50, [made(1.2)], [made(1.4)]], "lab", "ours").parameters["speed_m_s"]
    assert (band.mean, band.sd, band.people) == pytest.approx((1.2, 0.2, 3))


def test_the_band_holds_95_percent_of_new_walkers_even_from_few_people():
    random, inside = np.random.default_rng(0), []
    for _ in range(150):
        speeds = random.normal(1.3, 0.1, (16, 1)) + random.normal(0, 0.1, (16, 3))  # [person, walk]
        people = [[Walk({"speed_m_s": speed}, {}, 0.8) for speed in own] for own in speeds]
        norms = build_norms(people[:8], "lab", "ours")
        scores = [score_walk(norms, walks[0]).parameters["speed_m_s"] for walks in people[8:]]
        inside += [score.low < score.value < score.high for score in scores]
    assert 0.93 < np.mean(inside) < 0.985


def test_scaled_norms_fit_a_child():
    people = [[made(froude * leg_m**0.5, leg_m)] for froude, leg_m in ((1.3, 0.9), (1.4, 0.7), (1.5, 0.8))]
    child = made(1.4 * 0.45**0.5, 0.45)
    scaled, plain = (build_norms(people, "lab", "ours", scaled=scale) for scale in (True, False))
    assert score_walk(scaled, child).parameters["speed_m_s"].z == pytest.approx(0, abs=1e-4)
    assert score_walk(plain, child).parameters["speed_m_s"].z < -3
    assert not score_walk(scaled, replace(child, leg_length_m=np.nan)).parameters


def test_the_gait_profile_score_is_the_rms_distance_from_the_mean_curves():
    scores = score_walk(three_people(), made(0.9, hip_deg=(3, 0), knee_deg=(-4, 0)))
    assert scores.parameters["speed_m_s"].z == pytest.approx(-3)
    assert scores.gait_variable_scores_deg["knee_flexion"] == pytest.approx({"left": 4, "right": 0}, abs=1e-5)
    expected = {"left": (25 / 2) ** 0.5, "right": 0, "overall": 2.5}
    assert scores.gait_profile_score_deg == pytest.approx(expected, abs=1e-5)
    assert scores.healthy_profile_score_deg == pytest.approx(2 * (4 / 3) ** 0.5)
    hidden = score_walk(three_people(), made(0.9, knee_deg=(0, np.nan)))
    assert list(hidden.gait_profile_score_deg) == ["left"]


@pytest.mark.parametrize(
    ("paths", "expected"),
    [
        ("human1_normal1 human1_normal2 Human10_normal1", "aab"),
        ("Diz_001_T1.csv Diz_001_T2.csv Diz_002_T1.csv", "aab"),
        ("anna_1.csv anna_2.csv bo_1.csv", "aab"),
        ("subject_01.csv subject_02.csv subject_03.csv", "abc"),
        ("anna/walk1.csv anna/walk2.csv bo/walk1.csv", "aab"),
        ("out/p1_a/result.json out/p1_b/result.json out/p2_a/result.json", "aab"),
    ],
)
def test_people_are_told_apart_by_their_paths(paths, expected):
    names = people_of([{"source": path} for path in paths.split()], "auto")
    assert [names.index(name) for name in names] == [expected.index(letter) for letter in expected]


def test_unclear_paths_are_not_guessed_at():
    contents = [{"source": path} for path in ("anna/trial1_a.csv", "anna/trial2_a.csv", "bo/trial1_a.csv")]
    with pytest.raises(ConfigError, match="--people-by"):
        people_of(contents, "auto")
    assert len(set(people_of(contents, "folder"))) == 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_file_comes_back_in_any_encoding_and_letter_case(tmp_path, encoding):
    norms, file = replace(three_people(), name="Zürich"), tmp_path / "norms.json"
    norms.save(file)
    file.write_text(file.read_text(encoding="utf-8").replace("speed_m_s", "Speed_M_S"), encoding=encoding)
    assert Norms.load(file) == norms


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format": 1', '"format": 2', "format 2 is unknown"),
        ('"sd": 0.1', '"sd": 0', "an SD must be"),
        ('"sd": 0.1', '"sd": NaN', "expected a number"),
        ("speed_m_s", "sped_m_s", "did you mean `speed_m_s`"),
        ("[20.0, ", "[", "51 points"),
        ('"parameters"', '"sensors"', "not a file of `walkway norms`"),
        ('"lab"', "[" * 100_000, "not a file of `walkway norms`"),
    ],
    ids=range(7),
)
def test_a_damaged_file_is_refused_with_its_cause(tmp_path, old, new, cause):
    (file := tmp_path / "norms.json").write_text(json.dumps(asdict(three_people())).replace(old, new))
    with pytest.raises(InputError, match=cause):
        Norms.load(file)


@settings(max_examples=30)
@given(st.integers(0, 260), st.text('0123456789eE-.,:"{}[]\\u', max_size=6), st.integers(0, 5))
def test_any_edit_gives_norms_or_a_message(tmp_path_factory, at, typed, deleted):
    text, file = json.dumps(asdict(three_people())), tmp_path_factory.getbasetemp() / "edited.json"
    file.write_text(text[:at] + typed + text[at + deleted :])
    try:
        norms = Norms.load(file)
    except InputError:
        return
    assert all(np.isfinite(score.z) for score in score_walk(norms, made(1.0)).parameters.values())


def test_from_healthy_walks_to_a_patients_scores(tmp_path, capsys):
    for person, speed_m_s in enumerate((1.2, 1.3, 1.4)):
        write_walk(tmp_path / f"p{person}_a.csv", walker.Walk(speed_m_s, distance_m=7, seed=person))
    (tmp_path / "p3_a.csv").write_text("no,walk\n")
    inputs, file = sorted(map(str, tmp_path.glob("*.csv"))), tmp_path / "lab.json"
    assert main(["norms", *inputs, "--out", str(file), "--jobs", "1"]) == 1
    assert "from 3 walks of 3 people" in capsys.readouterr().out
    assert main(["norms", *inputs, "--out", inputs[0]]) == 1
    assert "holds no norms" in capsys.readouterr().err

    patient = write_walk(tmp_path / "patient.csv", walker.Walk(0.7, 90, distance_m=5))
    assert main(["analyze", str(patient), "--norms", str(file), "--out", str(tmp_path / "out")]) == 0
    content = json.loads((tmp_path / "out" / "result.json").read_text())
    scores = Scores.from_dict(content["people"][0]["norms"])
    assert scores.parameters["speed_m_s"].z == pytest.approx(-6, abs=0.6)
    assert scores.gait_profile_score_deg["overall"] > 2 * scores.healthy_profile_score_deg
    assert "Gait Profile Score" in (tmp_path / "out" / "report.html").read_text()
    pooled = pool_scores(content["people"] * 2)
    assert pooled.gait_profile_score_deg == pytest.approx(scores.gait_profile_score_deg, abs=0.01)

    other = walkway.analyze(patient, walkway.Settings(detector="geerse2015", norms=Norms.load(file)))
    assert other.people[0].norms is None
    assert "norms_do_not_fit" in [finding.code for finding in other.findings]

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core_pkg.errors import ConfigError, InputError
from formats_pkg.reading import read_recording
from recording_pkg.study import Study, Subject, Trial
from recording_pkg.study.names import folder_name
from tests.support import walkway

CODES = [
    "P01",
    "p01",
    "../..",
    "/etc/x",
    "C:\\x",
    "<b>&\"'</b>",
    "=1+1",
    "con",
    "NUL.txt",
    "a.",
    "Müller",
    "患者",
]
CODES += ["*", "-rf", "null", "007", "é" * 200]


def test_any_code_stays_that_text_and_inside_the_study(tmp_path):
    study = Study(tmp_path / "a" / "b" / "study")
    trials = [study.add_trial(code, code, code, 100.0 + index) for index, code in enumerate(CODES)]
    assert study.projects() == sorted(CODES) and study.trials() == trials
    for code, trial in zip(CODES, trials, strict=True):
        assert (study.subjects(code), study.visits(code, code)) == ([Subject(code)], [code])
        assert study.trial(code, code, code, 1) == study.find(trial.id) == trial
        assert trial.folder.resolve().parents[3] == study.root
    assert len({str(trial.folder).lower() for trial in trials}) == len(CODES)
    assert all(path.is_relative_to(study.root) for path in tmp_path.rglob("*.json"))


@given(st.text(st.characters(exclude_categories=["Cs"]), min_size=1))
def test_folder_names_suit_windows_and_ignore_no_letter_case(name):
    assert re.fullmatch(r"\w[\w~-]{0,35}", folder_name(name), re.ASCII)
    assert name == name.swapcase() or folder_name(name).lower() != folder_name(name.swapcase()).lower()


@pytest.mark.parametrize("code", ["", "  ", "a\nb", "a\0", "\udc80", "x" * 201])
def test_what_is_no_line_of_text_is_refused(tmp_path, code):
    with pytest.raises(ConfigError, match="the subject"):
        Study(tmp_path).add_subject("p", code)
    assert not any(tmp_path.iterdir())


def test_a_subjects_details_are_checked_and_outlast_trials(tmp_path):
    study = Study(tmp_path)
    study.add_subject("p", "s", birth_year=1950)
    study.add_subject("p", " s ", sex="Female")
    visits = [("week 2", 1.0), ("week 10", 2.0), ("week 10", 3.0)]
    assert [study.add_trial("p", "s", *visit).number for visit in visits] == [1, 1, 2]
    assert study.subjects("p") == [Subject("s", 1950, "female")] and study.visits("p", "s") == [
        "week 2",
        "week 10",
    ]
    with pytest.raises(ConfigError, match="birth year"):
        study.add_subject("p", "s", birth_year=50)


def test_a_link_out_of_the_study_is_not_followed(tmp_path):
    Study(tmp_path / "other").add_trial("p", "s", "v", 1.0)
    study = Study(tmp_path / "study")
    study.root.mkdir()
    (study.root / "p").symlink_to(tmp_path / "other" / "p")
    assert study.projects() == study.trials() == []
    with pytest.raises(InputError, match="leads out"):
        study.add_subject("p", "new")


@pytest.mark.parametrize(
    ("text", "cause"),
    [("{", "not valid JSON"), ("[]", "JSON object"), ('{"format": 2}', "format 2 is unknown")],
)
def test_a_damaged_manifest_is_named_and_hides_no_other_trial(tmp_path, text, cause):
    study = Study(tmp_path)
    bad, good = (study.add_trial("p", "s", "v", 1.0) for _ in range(2))
    (bad.folder / "trial.json").write_text(text)
    assert study.trials() == [good] and cause in study.unreadable[bad.folder]


def test_a_trial_without_a_bag_says_why(tmp_path):
    with pytest.raises(InputError, match="no bag; it is recording"):
        read_recording(Study(tmp_path).add_trial("p", "s", "v", 1.0).folder)


def test_the_command_adds_lists_and_discards(tmp_path):
    assert walkway("study", "add", tmp_path, "Stroke", "<P/1>", "--birth-year", 1950).returncode == 0
    trial = Study(tmp_path).add_trial("Stroke", "<P/1>", "first", 1e9)
    assert walkway("study", "discard", trial.folder).returncode == 0
    assert Trial.load(trial.folder).decision == "discarded"
    listing = walkway("study", "list", tmp_path).stdout
    assert "  <P/1> (born 1950)\n    first\n" in listing and "recording, discarded" in listing
    assert json.loads(walkway("study", "list", tmp_path, "--json").stdout)["subject"] == "<P/1>"

from dataclasses import replace

import pytest

from core_pkg.findings import Finding, Severity
from gait_pkg.analysis import analyze_track
from gait_pkg.results import Person, TrialResult
from report_pkg.agreement import agree_walks, render
from sim_pkg.walker import Walk, walk
from tests.support.walks import track_of

BAD = Finding("sensor_moved", Severity.BAD, "a sensor fell over")


@pytest.fixture
def paths(walks, saved):
    """Nine timed walks, of which the first is bad and twice as slow."""
    contents = walks(9)
    for content in contents:
        test = {"name": "10mwt", "distance_m": 10, "pace": "comfortable", "valid": True, "warnings": []}
        content["people"][0]["protocol"] = {**test, "time_s": 8.0}
    contents[0]["findings"] = [BAD.to_dict()]
    contents[0]["people"][0]["protocol"]["time_s"] = 17.0
    return saved(contents)


@pytest.mark.parametrize("included", [False, True])
def test_each_verb_names_a_bad_trial_and_counts_it_only_when_asked(paths, run, included):
    def told_of(*words):
        status, found, _ = run(*words, *["--include-bad"] * included)
        assert status == 0
        assert found["bad_trials"] == [
            {"source": str(paths[0]), "reasons": [BAD.message], "included": included}
        ]
        assert any(str(paths[0]) in text and BAD.message in text for text in found["warnings"])
        return found

    assert len(told_of("compare", "--before", *paths[:5], "--after", *paths[5:])["before"]) == 4 + included
    assert len(told_of("trend", *paths)["visits"]) == 8 + included
    assert len(told_of("pool", *paths)["walks"]) == 8 + included
    assert told_of("mean", *paths)["time_s"] == (11 if included else 8)


def test_damaged_findings_are_named(walks, saved, run):
    status, found, errors = run("pool", *saved([{**walks(1)[0], "findings": [{"severity": "so-so"}]}]))
    assert (status, found["walks"]) == (1, []) and "damaged" in errors


def test_agreement_leaves_out_a_pair_with_a_bad_half():
    track = track_of(walk(Walk(distance_m=6)))
    good = TrialResult("good", 0, (Person(1, track, analyze_track(track)),))
    pairs = [(good, good), (good, replace(good, source="fallen", findings=(BAD,)))]
    without, with_it = (agree_walks(pairs, "ab", include_bad=flag) for flag in (False, True))
    assert [len(found["walks"]) for found in (without, with_it)] == [1, 2]
    assert without["parameters"]["step_time_s"]["per_walk"]["n"] == 1
    assert "fallen is a bad trial, and was left out" in render(without)

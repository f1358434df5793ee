from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.validation import depth
from core_pkg import body
from core_pkg.errors import InputError
from formats_pkg.reading import ReadOptions
from gait_pkg.live.depth import LiveDepthGait
from gait_pkg.results import Step
from report_pkg.trial import render
from sim_pkg.walker import Walk, squat, step_on_spot, walk
from tests.support.walks import used
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

MOTION = walk(Walk(1.1, 105, distance_m=7, from_standing=False, stop=False))
REAL = Settings(read=ReadOptions(intrinsics=(567.90, 568.86, 312.12, 242.57)))


def with_frames(recording, frames):
    return replace(recording, depth=(replace(recording.depth[0], frames=lambda: iter(frames)),))


@cache
def filmed(view):
    recording = depth.film(view, [MOTION])
    return with_frames(recording, list(recording.depth[0].frames()))


@pytest.mark.parametrize(
    ("view", "detector"), [*((view, "velocity") for view in depth.VIEWS), ("side", "dubois2018")]
)
def test_a_walk_is_measured_from_depth_alone(view, detector):
    (person,) = analyze(filmed(view), Settings(detector=detector)).people
    assert len(used(person.gait)) >= 3
    for name in depth.FIGURES:
        assert person.gait.summary[name] == pytest.approx(MOTION.summary()[name], rel=0.05)


def test_live_gives_the_offline_steps_and_the_report_renders():
    (video,), live = filmed("side").depth, LiveDepthGait()
    found = [f for frame in video.frames() for _, f in live.push(*frame, video.intrinsics, None)]
    steps = [f for f in [*found, *(f for _, f in live.finish())] if isinstance(f, Step) and f.used]
    result = analyze(filmed("side"))
    assert [s.length_m for s in steps] == pytest.approx(
        [s.length_m for s in used(result.people[0].gait)], abs=0.02
    )
    assert "sides unknown" in render(result)


@pytest.mark.parametrize("motion", [squat, step_on_spot])
def test_moving_on_the_spot_gives_no_steps(motion):
    result = analyze(depth.film("side", [motion(Walk(start_m=(3.5, 0)), 3)]))
    assert not any(used(person.gait) for person in result.people)


def test_too_few_images_a_second_give_a_track_and_no_steps():
    result = analyze(with_frames(filmed("side"), list(filmed("side").depth[0].frames())[::6]))
    assert not used(result.people[0].gait)
    assert "too_few_images" in [finding.code for finding in result.findings]


def test_no_floor_is_refused():
    with pytest.raises(InputError, match="no floor"):
        analyze(
            with_frames(filmed("side"), [(i / 30, np.full((424, 512), 2000, np.uint16)) for i in range(5)])
        )


def test_real_frames_give_the_walkers_and_no_invented_steps(data):
    (person,) = analyze(data / "depth" / "one_walker", REAL).people
    path_m = body.pelvis(person.track.positions_m)
    assert np.nanmax(np.linalg.norm(path_m[:, :2], axis=1)) > 4
    assert np.nanmedian(path_m[:, 2]) == pytest.approx(1.48, abs=0.1)
    several = analyze(data / "depth" / "several_walkers", REAL).people
    assert len(several) == 5
    assert not any(used(each.gait) for each in (person, *several))

"""From the files of a real six-sensor walk to its result."""

import time

from benchmarks import DATA
from benchmarks.performance import Row
from benchmarks.validation import six_kinect
from gait_pkg.result_file import to_dict
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings


def _times_real_time(*, calibrated: bool) -> float:
    walked_s = spent_s = 0.0
    for name, walk in six_kinect.walks().items():
        settings = Settings(six_kinect.calibration(name.split("_")[0]) if calibrated else None)
        start_s = time.perf_counter()
        to_dict(analyze(DATA / "six-kinect" / name, settings))
        spent_s += time.perf_counter() - start_s
        walked_s += max(s.stamps_s[-1] for s in walk.streams) - min(s.stamps_s[0] for s in walk.streams)
    return walked_s / spent_s


def measure() -> list[Row]:
    calibrated, alone = _times_real_time(calibrated=True), _times_real_time(calibrated=False)
    return [
        Row(
            "Offline, six sensors",
            "100 x real time",
            f"{calibrated:.0f} x; {alone:.0f} x when each walk is also calibrated",
            calibrated >= 100,
            f"The {len(six_kinect.walks())} real six-Kinect walks, from text files to the content of `result.json`, with "
            "default methods, one core and no report. Python's start is not counted.",
        )
    ]

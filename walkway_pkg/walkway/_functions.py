"""The three things that one does with recordings."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from calibration_pkg.walker import calibrate_from_walks
from core_pkg.calibration import Calibration
from core_pkg.errors import CalibrationError
from core_pkg.recording import Recording
from formats_pkg.reading import ReadOptions, read_recording
from walkway._result import Result
from walkway_pkg import pipeline
from walkway_pkg.settings import Settings

Source = str | Path | Recording


def read(path: str | Path, options: ReadOptions | None = None) -> Recording:
    """Open a bag, a skeleton or marker file, or a folder with one file per sensor.

    `options` override what is otherwise inferred, such as the frame rate.
    Raises WalkwayError, with the file and the cause, if it cannot be read.
    """
    return read_recording(path, options or ReadOptions())


def analyze(
    source: Source, settings: Settings | None = None, *, calibration: Calibration | str | Path | None = None
) -> Result:
    """Measure the gait in one recording, given by its path or as `read` returned it.

    `calibration`, or the path of its file, replaces the one in `settings`.
    Raises WalkwayError if the recording cannot be read. One without walking is a result with a bad verdict.
    """
    settings = settings or Settings()
    if isinstance(calibration, str | Path):
        calibration = Calibration.load(calibration)
    if calibration is not None:
        settings = replace(settings, calibration=calibration)
    return Result(**vars(pipeline.analyze(source, settings)))


def calibrate(sources: Source | Iterable[Source], options: ReadOptions | None = None) -> Calibration:
    """Find every sensor's pose and clock from one walk, or more exactly from several.

    The sensors and their clocks must not have changed between the walks.
    Raises WalkwayError if the walks do not determine every sensor.
    """
    if isinstance(sources, str | Path | Recording):
        sources = [sources]
    recordings = [source if isinstance(source, Recording) else read(source, options) for source in sources]
    if not recordings:
        raise CalibrationError("no recording was given")
    return calibrate_from_walks(recordings)

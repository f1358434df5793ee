"""The study folder: projects, subjects, visits and trials. It needs no ROS."""

from recording_pkg.study.folder import Study, Subject
from recording_pkg.study.trial import Part, Trial

__all__ = ["Part", "Study", "Subject", "Trial"]

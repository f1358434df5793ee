"""Joints, skeletons, poses, rig and calibration files, plugins and ROS conversions."""

__version__ = "0.3.0"

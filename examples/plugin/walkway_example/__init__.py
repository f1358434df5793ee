"""Example plugins for kinect-walkway."""

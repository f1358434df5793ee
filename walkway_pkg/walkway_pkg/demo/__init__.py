"""The demo: a simulated lab from calibration to report."""

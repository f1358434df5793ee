"""Gait events, steps, walk tests, posture and depth-only gait."""

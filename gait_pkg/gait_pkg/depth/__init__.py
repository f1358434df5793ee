"""Gait from depth images alone, after Dubois 2018. See docs/depth-gait.md."""

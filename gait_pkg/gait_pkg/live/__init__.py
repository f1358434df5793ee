"""The same analysis on a sliding window, as frames arrive."""

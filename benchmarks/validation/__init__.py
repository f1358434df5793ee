"""Accuracy. Each topic's `section()` is one part of docs/validation.md."""

# Name in the tables: fusion method and event detector.
METHODS = {
    "**default**": ("robust", "velocity"),
    "`geerse2015`": ("geerse2015", "geerse2015"),
    "`mueller2017`": ("mueller2017", "mueller2017"),
}

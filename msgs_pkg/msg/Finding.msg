# Something that a reader of the figures should know. The codes are in docs/findings.md.
string code
string severity   # note, caution or bad
string message
string advice
string sensor     # Empty if it concerns no one sensor.
string[] affects  # Keys of the summary. Empty means all.

"""What the readers of other people's files can find."""

from core_pkg.findings import Kind, Severity

RATE_ASSUMED = Kind(
    "rate_assumed",
    Severity.CAUTION,
    "The file has no times, so a frame rate was assumed.",
    "Check the rate, and state it with --rate-hz.",
)
TIMES_DOUBTFUL = Kind(
    "times_doubtful",
    Severity.CAUTION,
    "The unit or order of the times was guessed.",
    "Check them with `walkway inspect`, and state --time-unit or --rate-hz.",
)
COARSE_CLOCK = Kind(
    "coarse_clock",
    Severity.NOTE,
    "The clock ticks more slowly than the frames come.",
    "Save times to the millisecond if you can.",
)
ROWS_DROPPED = Kind(
    "rows_dropped",
    Severity.NOTE,
    "Some rows or cells held no usable numbers.",
    "Look at the file if many were lost.",
)
FILE_DAMAGED = Kind(
    "file_damaged",
    Severity.CAUTION,
    "A file is cut short or damaged, and was read in part.",
    "Copy or export the file again.",
)
HEADER_WRONG = Kind(
    "header_wrong",
    Severity.CAUTION,
    "The header names other joints than the data hold.",
    "Check the joints with `walkway inspect`, and state --joint-order.",
)
UNIT_CORRECTED = Kind(
    "unit_corrected",
    Severity.NOTE,
    "The body's size overruled the file's stated unit.",
    "Correct the unit in the exporting software.",
)
ODD_BODY = Kind(
    "odd_body",
    Severity.CAUTION,
    "The body's size or proportions are not human.",
    "Check the unit and the joints with `walkway inspect`.",
)
PART_CHOSEN = Kind(
    "part_chosen",
    Severity.CAUTION,
    "The file holds several systems, subjects or sheets, and one was read.",
    "Choose one with --system or --sheet.",
)
INTRINSICS_ASSUMED = Kind(
    "intrinsics_assumed",
    Severity.CAUTION,
    "The depth camera's lens is unknown.",
    "State it with --intrinsics.",
)
EMPTY_FILE = Kind(
    "empty_file",
    Severity.CAUTION,
    "A sensor's file holds no body.",
    "Check that the sensor was tracking.",
)
STAND_IN = Kind(
    "stand_in",
    Severity.NOTE,
    "Other markers stood in for a joint's own.",
    "If the file has them under other labels, name them with --markers.",
)

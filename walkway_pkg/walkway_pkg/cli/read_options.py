"""The options, shared by every verb that reads recordings, that override what a reader infers."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields

from formats_pkg.reading import AXES, LENGTH_UNITS_M, TIME_UNITS_S, ReadOptions


def add_read_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading", "Override what `walkway inspect` shows. Columns count from 1."
    )

    def add(flag: str, meaning: str, **how: object) -> None:
        group.add_argument(f"--{flag}", dest=f"read_{flag.replace('-', '_')}", help=meaning, **how)  # type: ignore[arg-type]

    add("reader", "the reader plugin", metavar="NAME")
    add("length-unit", "of coordinates or depths", choices=LENGTH_UNITS_M, type=str.lower)
    add("time-unit", "of the time column; ticks are 100 ns", choices=TIME_UNITS_S, type=str.lower)
    add("time-column", "its name or number, or `none`", metavar="COLUMN")
    add("body-column", "the column that tells people apart, or `none`", metavar="COLUMN")
    add("state-columns", "each tracking state's place from its x, such as 3 or -1, or `none`", metavar="N")
    add("rate-hz", "frames per second, in place of the file's times", type=float, metavar="HZ")
    add("up", "the axis that points up; write --up=-y for a negative one", choices=AXES, type=str.lower)
    add("mirror", "negate this axis of a left-handed file", choices=AXES[:3], type=str.lower)
    add(
        "joint-order", "kinect_v2, kinect_v1, azure, coco, ..., or names with commas between", metavar="ORDER"
    )
    add("xyz-columns", "the first joint's x, and the step to the next", type=integers, metavar="FIRST,STEP")
    add(
        "markers", "for labels that are not understood, or a file of such pairs", metavar="LABEL=LANDMARK,..."
    )
    add("system", "which of several systems or subjects in one file", metavar="NAME")
    add("sheet", "the sheet of a workbook", metavar="NAME")
    add("separator", "between cells: a character, `tab` or `space`", metavar="CHAR")
    add("decimal", "the decimal mark: `.` or `,`", metavar="MARK")
    add("encoding", "of a text file, such as cp1251", metavar="NAME")
    add("intrinsics", "of a folder of depth images, in pixels", type=numbers, metavar="FX,FY,CX,CY")


def read_options(args: Namespace) -> ReadOptions:
    return ReadOptions(**{field.name: getattr(args, f"read_{field.name}") for field in fields(ReadOptions)})


def integers(text: str) -> tuple[int, ...]:
    return tuple(int(part) for part in text.split(","))


def numbers(text: str) -> tuple[float, ...]:
    return tuple(float(part) for part in text.split(","))

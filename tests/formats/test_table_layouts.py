"""One walk, saved in many ways, must always come back as that walk."""

import datetime
import gzip
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core_pkg import joints
from formats_pkg.inference.names import ORDERS
from formats_pkg.reading import read_recording
from tests.support.table_walks import AZURE, V1, as_azure, made_up_walk, text_of

NAMES = joints.NAMES
LEGS = [joints.SPINE_BASE, *range(12, 20)]
NOON = datetime.datetime(2021, 3, 14, 12, 59, 58, 700000)


def at(seconds):
    return NOON + datetime.timedelta(seconds=round(seconds, 3))


def header(form, names=NAMES, fields="XYZ"):
    return [form.format(name, field) for name in names for field in fields]


def wide(t, p, lead=lambda i, s: [s], joint=lambda j, xyz: xyz, tail=()):
    return [
        [*lead(i, s), *(cell for j, xyz in enumerate(body) for cell in joint(j, list(xyz))), *tail]
        for i, (s, body) in enumerate(zip(t, p, strict=True))
    ]


def long(t, p, row):
    return [row(i, s, j, list(xyz)) for i, s in enumerate(t) for j, xyz in enumerate(p[i])]


def nothing(i, s):
    return []


def turn(j, xyz):
    quaternion = np.array([*xyz, 1 + j / 9])
    return list(quaternion / np.linalg.norm(quaternion))


def pixel(xyz):
    return [256 + 365 * xyz[0] / (abs(xyz[2]) + 1), 212 - 365 * xyz[1] / (abs(xyz[2]) + 1)]


def ordered(p, order):
    return p[:, [NAMES.index(name) for name in order]]


def v1(p):
    return ordered(p, ORDERS["kinect_v1"])


def snake(name):
    return "".join(f"_{c.lower()}" if c.isupper() else c for c in name)[1:]


def side_first(name, left="L", right="R"):
    if name.endswith(("Left", "Right")):
        return (left if "Left" in name else right) + name.removesuffix("Left").removesuffix("Right")
    return name


def sorted_columns(rows):
    return [
        list(row) for row in zip(*sorted(zip(*rows, strict=True), key=lambda c: c[0].lower()), strict=True)
    ]


def spanning(*cells):
    return [name if cell else "" for name in NAMES for cell in cells]


PLAIN = ["time", *header("{}_{}")]
TIMED = {
    "plain": lambda t, p: [PLAIN, *wide(t, p)],
    "upper case": lambda t, p: [[name.upper() for name in PLAIN], *wide(t, p)],
    "run together": lambda t, p: [["t", *map(str.lower, header("{}{}"))], *wide(t, p)],
    "axis first": lambda t, p: [["Zeit", *header("{1}_{0}", map(snake, NAMES), "xyz")], *wide(t, p)],
    "side first": lambda t, p: [["t", *header("{}.{}", map(side_first, NAMES))], *wide(t, p)],
    "sdk names": lambda t, p: [
        ["RelativeTime", *header("JointType_{}.Position.{}")],
        *wide(t, p, lambda i, s: [round(s * 1e7)]),
    ],
    "stated units": lambda t, p: [["Time (ms)", *header("{} {} [cm]")], *wide(t * 1e3, p * 100)],
    "units row": lambda t, p: [PLAIN, ["s", *["mm"] * 75], *wide(t, p * 1e3)],
    "titles": lambda t, p: [
        ["Left knee study, März 2021"],
        ["Subject", 12, "Age", 34, "Trial", 2],
        [],
        PLAIN,
        [],
        *wide(t, p),
    ],
    "two rows, names once": lambda t, p: [["", *spanning(1, 0, 0)], ["Time", *"XYZ" * 25], *wide(t, p)],
    "two rows, names centred": lambda t, p: [["Time", *spanning(0, 1, 0)], ["", *"XYZ" * 25], *wide(t, p)],
    "two rows, states": lambda t, p: [
        ["Time", *spanning(1, 0, 0, 0)],
        ["", *["State", *"XYZ"] * 25],
        *wide(t, p, joint=lambda j, v: ["Tracked", *v]),
    ],
    "pandas levels": lambda t, p: [
        ["", *spanning(1, 1, 1)],
        ["", *"xyz" * 25],
        ["time", *[""] * 75],
        *wide(t, p),
    ],
    "pandas numbers": lambda t, p: [["", *range(76)], *wide(t, p, lambda i, s: [i, s + 7])],
    "row names": lambda t, p: [PLAIN, *wide(t, p, lambda i, s: [i + 1, s])],
    "a name per joint": lambda t, p: [
        ["time", *sorted(NAMES, reverse=True)],
        *wide(t, ordered(p, sorted(NAMES, reverse=True))),
    ],
    "numbered joints": lambda t, p: [["time", *header("{1}{0}", range(25), "xyz")], *wide(t, p)],
    "sorted columns": lambda t, p: sorted_columns([PLAIN, *wide(t, p)]),
    "sorted axis first": lambda t, p: sorted_columns([["time", *header("{1}_{0}")], *wide(t, p)]),
    "bare alphabetical": lambda t, p: wide(t, ordered(p, sorted(NAMES))),
    "wrong header": lambda t, p: [["time", *header("{}_{}", sorted(NAMES))], *wide(t, p)],
    "trailing separator": lambda t, p: [[*PLAIN, ""], *wide(t, p, tail=[""])],
    "bare trailing separator": lambda t, p: wide(t, p, tail=[""]),
    "time last": lambda t, p: [row[1:] + row[:1] for row in wide(t * 1e3, p)],
    "names in the rows": lambda t, p: wide(t, p[:, ::-1], joint=lambda j, v: [NAMES[24 - j], *v]),
    "ids, states, turns": lambda t, p: wide(
        t, p, lambda i, s: [i, round(s * 1e6), 72057594037935407], lambda j, v: [*v, *turn(j, v), 2]
    ),
    "turns first": lambda t, p: wide(t, p, joint=lambda j, v: [*turn(j, v), *v]),
    "turns apart": lambda t, p: [a + b for a, b in zip(wide(t, p), wide(t, p, nothing, turn), strict=True)],
    "pixels": lambda t, p: wide(t, p, joint=lambda j, v: [2, *v, *pixel(v), *map(round, pixel(v))]),
    "colour pixels": lambda t, p: wide(
        t, p, joint=lambda j, v: [*v, *pixel(v), *(3.1 * c + 40 for c in pixel(v))]
    ),
    "named turns and pixels": lambda t, p: [
        ["time", *header("{}_{}", fields=["qx", "qy", "qz", "qw", "x", "y", "z", "colorX", "colorY"])],
        *wide(t, p, joint=lambda j, v: [*turn(j, v), *v, *pixel(v)]),
    ],
    "turns under the same names": lambda t, p: [
        ["time", *header("{}_{}", fields="xyzxyzw")],
        *wide(t, p, joint=lambda j, v: [*v, *turn(j, v)]),
    ],
    "named speeds": lambda t, p: [
        ["time", *header("{}_{}", fields=["vx", "vy", "vz", *"xyz"])],
        *wide(t, p, joint=lambda j, v: [*np.sin(9 * np.array(v)), *v]),
    ],
    "whole millimetres": lambda t, p: wide(
        t, p, lambda i, s: [round(1.6e12 + s * 1e3)], lambda j, v: [round(c * 1e3) for c in v]
    ),
    "nanoseconds": lambda t, p: wide(t, p, lambda i, s: [round(1.6e18 + s * 1e9)]),
    "axis by axis": lambda t, p: wide(t, p.transpose(0, 2, 1)),
    "clock": lambda t, p: wide(t, p, lambda i, s: [at(s).strftime("%H:%M:%S.%f")[:-3]]),
    "clock with colons": lambda t, p: wide(t, p, lambda i, s: [at(s).strftime("%I:%M:%S:%f")[:-3]]),
    "iso date": lambda t, p: [
        PLAIN,
        *wide(t, p, lambda i, s: [at(s).isoformat(timespec="milliseconds") + "+01:00"]),
    ],
    "us date": lambda t, p: [PLAIN, *wide(t, p, lambda i, s: [at(s).strftime("%m/%d/%Y %I:%M:%S.%f %p")])],
    "past midnight": lambda t, p: wide(
        t, p, lambda i, s: [at(s + 11 * 3600).strftime("%d.%m.%Y %H:%M:%S.%f")]
    ),
    "dashed clock": lambda t, p: wide(t, p, lambda i, s: [at(s).strftime("%Y-%m-%d_%H-%M-%S-%f")]),
    "clock in parts": lambda t, p: [
        ["hour", "minute", "second", "ms", *PLAIN[1:]],
        *wide(t, p, lambda i, s: [at(s).hour, at(s).minute, at(s).second, at(s).microsecond // 1000]),
    ],
    "bare clock in parts": lambda t, p: wide(
        t, p, lambda i, s: [at(s).hour, at(s).minute, at(s).second, at(s).microsecond // 1000]
    ),
    "spreadsheet days": lambda t, p: [PLAIN, *wide(t, p, lambda i, s: [f"{44269.5 + s / 86400:.10f}"])],
    "newest first": lambda t, p: [PLAIN, *wide(t, p)[::-1]],
    "kinect v1": lambda t, p: [["time", *header("{}_{}", V1)], *wide(t, v1(p))],
    "bare kinect v1": lambda t, p: wide(t, v1(p), joint=lambda j, v: [*v, 2]),
    "alphabetical kinect v1": lambda t, p: wide(t, v1(p)[:, np.argsort(V1)]),
    "azure": lambda t, p: [
        ["usec", *header("K4ABT_JOINT_{} ({})", AZURE, "xyzc")],
        *wide(t * 1e6, as_azure(p), joint=lambda j, v: [*v, 2]),
    ],
    "bare azure": lambda t, p: wide(t * 1e6, as_azure(p), joint=lambda j, v: [*v, *turn(j, v), 2]),
    "legs only": lambda t, p: [["time", *header("{}_{}", np.take(NAMES, LEGS))], *wide(t, p[:, LEGS])],
    "long": lambda t, p: [
        ["Frame", "Time", "Joint", "State", *"XYZ"],
        *long(t, p, lambda i, s, j, v: [i, s, NAMES[j], "Tracked", *v]),
    ],
    "long from 1": lambda t, p: long(t, p, lambda i, s, j, v: [round(s * 1e3), 0, j + 1, *v, 2]),
    "long azure": lambda t, p: [
        ["timestamp_us", "body", "joint", "pos_x", "pos_y", "pos_z", "ori_w", "ori_x", "ori_y", "ori_z"],
        *long(t, as_azure(p), lambda i, s, j, v: [round(s * 1e6), 1, j, *v, *turn(j, v)]),
    ],
    "long with an empty column": lambda t, p: long(t, p, lambda i, s, j, v: [s, j, *v, ""]),
    "long by joint": lambda t, p: [
        ["joint", "time", *"xyz"],
        *sorted(long(t, p, lambda i, s, j, v: [NAMES[j], s, *v])),
    ],
    "long with holes": lambda t, p: [
        r
        for i, r in enumerate(long(t, p[:, ::-1], lambda i, s, j, v: [s, NAMES[24 - j], *v]))
        if i % 25 > 3 or i % 7
    ],
    "long under times": lambda t, p: [
        r
        for i, s in enumerate(t)
        for r in ([f"Time: {s:.4f}"], *([n, *v] for n, v in zip(NAMES, p[i], strict=True)))
    ],
    "long under numbers": lambda t, p: [
        r for i, s in enumerate(t) for r in ([round(s * 1e3)], *map(list, p[i]))
    ],
    "a column per frame": lambda t, p: list(zip(PLAIN, *wide(t, p), strict=True)),
}
UNTIMED = {
    "bare": lambda t, p: wide(t, p, nothing),
    "bare alphabetical": lambda t, p: wide(t, ordered(p, sorted(NAMES)), nothing),
    "bare kinect v1": lambda t, p: wide(t, v1(p), nothing),
    "bare azure": lambda t, p: wide(t, as_azure(p), nothing),
    "bare states": lambda t, p: wide(t, p, nothing, lambda j, v: [*v, 2]),
    "frames": lambda t, p: wide(t, p, lambda i, s: [i + 500]),
    "frames called time": lambda t, p: [PLAIN, *wide(t, p, lambda i, s: [i])],
    "a position beside": lambda t, p: [
        [*r, *(b[0] + b[1]) / 2] for r, b in zip(wide(t, p, nothing), p, strict=True)
    ],
    "name;x;y;z": lambda t, p: long(t, p, lambda i, s, j, v: [NAMES[j], *v]),
    "name;x;y;z of kinect v1": lambda t, p: long(t, v1(p), lambda i, s, j, v: [V1[j], *v]),
    "name;state;x;y;z;pixels": lambda t, p: long(
        t, p, lambda i, s, j, v: [NAMES[j], "Tracked", *v, *pixel(v)]
    ),
    "x;y;z": lambda t, p: long(t, p, lambda i, s, j, v: v),
    "x;y;z;state of kinect v1": lambda t, p: long(t, v1(p), lambda i, s, j, v: [*v, 2]),
    "polled twice": lambda t, p: [row for row in wide(t, p, nothing) for _ in range(2)],
}
DIALECTS = [(",", "."), (";", ","), ("\t", "."), (", ", "."), ("|", "."), ("\t", ","), (";", ".")]


@pytest.fixture(scope="module", params=["made up", "six-kinect/human2_normal2"])
def walk(request):
    if request.param == "made up":
        stamps, positions = made_up_walk(45)
        return stamps * 1.05, positions
    stream = read_recording(request.getfixturevalue("data") / request.param).streams[0]
    return stream.stamps_s[:45] - stream.stamps_s[0], stream.positions_m[:45].astype(float)


def check(path, stamps, positions, timed=True):
    recording = read_recording(path)
    (stream,) = recording.streams
    np.testing.assert_allclose(stream.positions_m[:, LEGS], positions[:, LEGS], atol=6e-4)
    expected = stamps if timed else np.arange(len(stamps)) / 30
    np.testing.assert_allclose(stream.stamps_s - stream.stamps_s[0], expected, atol=1.1e-3)
    assert any("30 Hz was assumed" in warning for warning in recording.warnings) != timed
    assert (stream.states[:, LEGS] == joints.TRACKED).all() and (stream.body_ids == 1).all()


@pytest.mark.parametrize(("name", "timed"), [*((n, True) for n in TIMED), *((n, False) for n in UNTIMED)])
def test_layouts(name, timed, walk, tmp_path):
    rows = (TIMED if timed else UNTIMED)[name](*walk)
    (tmp_path / "walk").write_text(text_of(rows, "," if timed else ";"), encoding="utf-8")
    check(tmp_path / "walk", *walk, timed)


@settings(max_examples=60)
@given(
    st.sampled_from(sorted(TIMED)),
    st.sampled_from(DIALECTS),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    st.booleans(),
)
def test_any_layout_in_any_dialect(tmp_path_factory, name, dialect, encoding, line_end, packed):
    walk, path = made_up_walk(40), tmp_path_factory.getbasetemp() / "dialect"
    content = text_of(TIMED[name](*walk), *dialect).replace("\n", line_end).encode(encoding)
    path.write_bytes(gzip.compress(content, 1) if packed else content)
    check(path, *walk)


@pytest.mark.parametrize(
    ("joint", "between"),
    [
        ("{} {} {}", " "),
        ('"({}, {}, {})"', ","),
        ("[{} {} {}]", "\t"),
        ("{},{},{}", ";"),
        ("X={} Y={} Z={}", ";"),
    ],
)
def test_coordinates_packed_into_cells(joint, between, tmp_path):
    stamps, positions = made_up_walk(30)
    rows = wide(stamps, positions.round(5), lambda i, s: [f"{s:.4f}"], lambda j, v: [joint.format(*v)])
    for names in ([], [["time", *NAMES]]):
        (tmp_path / "walk").write_text("\n".join(map(between.join, itertools.chain(names, rows))))
        check(tmp_path / "walk", stamps, positions)


@pytest.mark.parametrize("name", ["titles", "two rows, names once", "name;x;y;z", "dates"])
def test_workbooks(name, tmp_path):
    import openpyxl

    walk, book = made_up_walk(12), openpyxl.Workbook()
    layouts = TIMED | UNTIMED | {"dates": lambda t, p: [PLAIN, *wide(t, p, lambda i, s: [at(s)])]}
    book.active.append(["Notes on the session"])
    sheet = book.create_sheet("Walk")
    for row in layouts[name](*walk):
        sheet.append(row)
    book.save(tmp_path / "walk.xlsx")
    check(tmp_path / "walk.xlsx", *walk, name not in UNTIMED)


@pytest.mark.parametrize("first_text_column", [0, 1, 40])
def test_decimal_commas_in_a_workbooks_text_cells_are_no_thousands(first_text_column, tmp_path):
    import openpyxl

    walk, book = made_up_walk(12), openpyxl.Workbook()
    book.active.append(PLAIN)
    for stamp_s, positions in zip(*walk, strict=True):
        row = [round(float(value), 3) for value in (stamp_s, *positions.ravel())]
        as_text = [f"{value:.3f}".replace(".", ",") for value in row[first_text_column:]]
        book.active.append(row[:first_text_column] + as_text)
    book.save(tmp_path / "walk.xlsx")
    check(tmp_path / "walk.xlsx", *walk)

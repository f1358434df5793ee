import gzip

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core_pkg.errors import InputError
from formats_pkg.tables import read_columns

PLAIN = "who,Länge,b\nann,1.5,-2\nbob,0.25,\ncy,1234.5,7\n"
SAME = {
    "plain": PLAIN.encode(),
    "utf-16": PLAIN.replace("\n", "\r\n").encode("utf-16"),
    "code page": PLAIN.encode("cp1252"),
    "gzip": gzip.compress(PLAIN.encode()),
    "german": "sep=;\nwho;Länge;b\nann;1,5;-2\nbob;0,25;NA\ncy;1.234,5;7\n".encode(),
    "quoted": 'who,Länge,b\nann,"1,5",−2\nbob,"0,25",#N/A\ncy,"1234,5",7\n'.encode(),
    "spaces": 'who  "Länge"  b\nann  1.5  -2\nbob  0.25  NA\ncy  1234.5  7\n'.encode(),
    "titled": f"Study 3, March\n,,\n# by hand\n{PLAIN},,\nMean,412,2.5\nEnd of table\n".encode(),
    "units": PLAIN.replace("b\nann", "b\n,(m),s\nann").encode(),
    "trailing": PLAIN.replace("\n", ",\n").encode(),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_table_however_it_is_saved(name, tmp_path):
    (tmp_path / "table").write_bytes(SAME[name])
    expected = {"who": ["ann", "bob", "cy"], "Länge": [1.5, 0.25, 1234.5], "b": [-2, np.nan, 7]}
    np.testing.assert_equal(read_columns(tmp_path / "table"), expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,5,2,5\n3,1,4,2\n", "decimal commas"),
        ("a\tb\n1,234\t5\n2,500\t6\n", "thousands"),
        ("a,b\n", "no rows"),
    ],
)
def test_an_ambiguous_table_is_refused(text, cause, tmp_path):
    (tmp_path / "table").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_columns(tmp_path / "table")


def test_a_slip_of_the_pen_is_never_a_number_or_a_header(tmp_path):
    (tmp_path / "table").write_text("a,b\n1.5,2.O\n2,3\n4,5\n")
    np.testing.assert_equal(read_columns(tmp_path / "table"), {"a": [1.5, 2, 4], "b": ["2.O", "3", "5"]})


def save(path, rows):
    """As a workbook, in which strings stay text, or as tab-separated text."""
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        path.write_text("\n".join("\t".join(map(str, row)) for row in rows))
    return path


@pytest.mark.parametrize("name", ["t.xlsx", "t.tsv"])
@pytest.mark.parametrize(
    ("cells", "beside", "values"),
    [
        (["1,075", "0,98", "1,2"], "1.5", [1.075, 0.98, 1.2]),
        (["1.075", "0.98", "1.2"], "1,5", [1.075, 0.98, 1.2]),
        (["1,075", "1,210", "1"], "0,5", [1.075, 1.21, 1]),
        (["1,075", "1,210.5", "980"], "7", [1075, 1210.5, 980]),
        (["1.075", "1.210,5", "980"], "7", [1075, 1210.5, 980]),
        (["1,075", "10,210", "980"], "0.5", [1075, 10210, 980]),
        (["1,075 m", "0,98 m", "1,2m"], "7", [1.075, 0.98, 1.2]),
    ],
)
def test_each_column_has_its_own_decimal_mark(cells, beside, values, name, tmp_path):
    path = save(tmp_path / name, [["a", "b"], *([cell, beside] for cell in cells)])
    assert read_columns(path)["a"].tolist() == values


@pytest.mark.parametrize("name", ["t.xlsx", "t.tsv"])
@pytest.mark.parametrize(
    "cells",
    [
        [1.25, "1,321", 0.9],
        [1.251, "1,321", 1.102],
        ["1,25", "1.321", "0,9"],
        [1, "1,321", "1,075"],
        [980, "1.321"],
    ],
)
def test_a_cell_that_can_be_read_two_ways_is_named(cells, name, tmp_path):
    path = save(tmp_path / name, [["Study"], [], ["id", "speed"], *enumerate(cells)])
    with pytest.raises(InputError, match=f"(row|line) 5, column `speed` holds `{cells[1]}`"):
        read_columns(path)


def test_a_stored_number_is_never_thousands(tmp_path):
    path = save(tmp_path / "t.xlsx", [["a", "b"], [1.075, "1,5"], ["0,9", "1,321"], [2.125, "2"]])
    for decimal in (None, ","):
        np.testing.assert_equal(
            read_columns(path, decimal=decimal), {"a": [1.075, 0.9, 2.125], "b": [1.5, 1.321, 2]}
        )


def test_a_stated_mark_settles_the_doubt_and_spares_the_sure_cells(tmp_path):
    path = save(tmp_path / "t.tsv", [["a", "b"], ["1.25", 1], ["1,321", 2], ["1.075", 3]])
    assert read_columns(path, decimal=",")["a"].tolist() == [1.25, 1.321, 1.075]
    assert read_columns(path, decimal=".")["a"].tolist() == [1.25, 1321, 1.075]


@settings(max_examples=40, derandomize=True)
@given(st.lists(st.tuples(st.integers(-99999, 99999), st.sampled_from(".,")), min_size=1, max_size=4))
def test_decimals_are_read_rightly_or_refused_however_the_marks_mix(tmp_path_factory, cells):
    texts = [f"{value / 1000:g}".replace(".", mark) for value, mark in cells]
    path = save(tmp_path_factory.getbasetemp() / "mixed.tsv", [["id", "a"], *enumerate(texts)])
    try:
        assert read_columns(path)["a"].tolist() == [value / 1000 for value, _ in cells]
    except InputError as error:
        assert any(f"`{text}`" in str(error) for text in texts)

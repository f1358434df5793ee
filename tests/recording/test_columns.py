import gzip

import numpy as np
import pytest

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

"""The quick parser of numbers must agree with Python's own, or stand back."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats_pkg.tables import numbers
from formats_pkg.tables.dialect import Dialect
from formats_pkg.tables.numbers import parse_numbers

FORMS = ("{!r}", "{:.3f}", "{:.0f}", "{:e}", "{:+g}", "{:012.4f}", "{:.25g}", " {:G} ")
FINITE = st.floats(allow_nan=False, allow_infinity=False) | st.floats(-5, 5)
CELLS = st.builds(str.format, st.sampled_from(FORMS), FINITE) | st.sampled_from(["nan", "inf", "-inf"])
TABLES = st.integers(1, 5).flatmap(
    lambda width: st.lists(st.lists(CELLS, min_size=width, max_size=width), min_size=1, max_size=4)
)


@given(TABLES, st.sampled_from(["\t", ",", ";", "|", " "]))
def test_every_number_is_the_one_that_python_reads(rows, separator):
    values = parse_numbers([separator.join(row) for row in rows], Dialect(separator))
    np.testing.assert_array_equal(values, [[float(cell) for cell in row] for row in rows])


@pytest.mark.parametrize("cell", ["true", "false", "null", '"2"', "[2]", "{}", "2],[3", "2,5", "", "0x10"])
def test_what_is_json_but_no_number_is_left_to_the_slow_reader(cell):
    assert parse_numbers([f"1\t{cell}\t3", f"4\t{cell}\t6"], Dialect("\t")) is None


def test_lines_of_unequal_length_are_not_folded_into_a_rectangle():
    assert parse_numbers(["1,2", "3", "4,5,6"], Dialect(",")) is None


@pytest.mark.parametrize("quick", {False, numbers.HAS_SIMDJSON})
def test_decimal_commas_and_long_stamps_with_either_parser(monkeypatch, quick):
    monkeypatch.setattr(numbers, "HAS_SIMDJSON", quick)
    values = parse_numbers(["636412345678901234;-0,25", "1700000000123456789;1e-3"], Dialect(";", ","))
    assert values.tolist() == [[636412345678901234.0, -0.25], [1700000000123456789.0, 0.001]]

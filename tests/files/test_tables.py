"""CSV that any reader takes as it is."""

import csv
import io
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.files.tables import csv_line


@given(st.lists(st.text(',";\t\r\n aé', max_size=4), min_size=1, max_size=4))
def test_text_is_read_back(cells):
    assert list(csv.reader(io.StringIO(csv_line(cells) + "\n", newline=""))) == [cells]


@pytest.mark.parametrize("text", ["=1+1", "+44 20", "-LRB-", "@home", "--", "\t=A1", " =SUM(1,2)"])
def test_a_formula_stays_text(text):
    assert next(csv.reader([csv_line([text])])) == ["'" + text]


def test_lone_signs_and_numbers_stay_as_they_are():
    cells = ["-", "=", "a=b", -2, -1.5, 2 / 3, 3.0, -1e-9, True, None, math.nan, math.inf]
    assert csv_line(cells) == "-,=,a=b,-2,-1.5,0.6667,3.0,0.0,1,,,inf"

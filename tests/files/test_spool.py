import pytest

from pcfg_tool.files.spool import spooled


@pytest.mark.parametrize("count", [0, 3, 100_000])
def test_all_lines_are_taken_at_once_and_come_back(count):
    lines = [f"é {number}\x85" for number in range(count)]
    source = iter(lines)
    again = spooled(source)
    assert next(source, None) is None
    assert list(again) == lines

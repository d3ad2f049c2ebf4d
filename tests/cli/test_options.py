import pytest

from pcfg_tool.cli.options import byte_size


@pytest.mark.parametrize(
    ("text", "size"), [("7B", 7), ("2k", 2048), ("500 MiB", 500 << 20), ("0.5", 1 << 29)]
)
def test_a_size_is_in_powers_of_two_and_a_bare_one_in_gigabytes(text, size):
    assert byte_size(text) == size

import pytest

from pcfg_tool.files.decoding import decode

DATA = "a first line\r\né\r\n\r\nb\rc\n".encode()


@pytest.mark.parametrize("size", [1, 2, 3])
def test_line_ends_and_letters_may_be_cut_between_two_reads(size):
    chunks = (DATA[at : at + size] for at in range(0, len(DATA), size))
    assert "".join(decode(chunks, "text", None, pytest.fail)) == "a first line\né\n\nb\nc\n"

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcfg_tool.files.decoding import decode, recode

DATA = "a first line\r\né\r\n\r\nb\rc\n".encode()


@pytest.mark.parametrize("size", [1, 2, 3])
def test_line_ends_and_letters_may_be_cut_between_two_reads(size):
    chunks = (DATA[at : at + size] for at in range(0, len(DATA), size))
    assert "".join(decode(chunks, "text", None, pytest.fail)) == "a first line\né\n\nb\nc\n"


_BYTES = [*(bytes([b]) for b in b"\n\r\x1a\x80\x8f\x90\x9f\xa0\xbf\xc1\xc2\xe0\xed\xf0\xf4\xf5")]
_BYTES += [text.encode() for text in ("a" * 9, "é", "猫", "😀", "\ufeff", "\t")]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(_BYTES), max_size=6), st.integers(1, 12))
def test_chunks_of_any_size_give_what_python_decodes(parts, size):
    content = b"long enough to have no mark" + b"".join(parts)
    text = content.decode("utf-8", "windows-1252").replace("\r\n", "\n").replace("\r", "\n")
    chunks = [content[at : at + size] for at in range(0, len(content), size)]
    warnings = []
    found = b"".join(recode(iter(chunks), "text", None, warnings.append))
    assert found.decode() == text.replace("\ufeff", "").replace("\x1a", "")
    assert len(warnings) == (content.decode(errors="ignore").encode() != content)

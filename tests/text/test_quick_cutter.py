"""The kernels cut text as the plain rules do."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pcfg_tool.files.source import lines_with_ends
from pcfg_tool.text.cutter import Cutter
from pcfg_tool.text.tokenise import token_lines, tokenise
from support import ROOT

WORDS = """dogs Dogs DOGS Anna The There they said Dr etc Inc Miss Phil Fig No I a B ii xiii XII
    Brrr Yahoo cannot gonna anti counter wise cause runnin Berlin would wouldn 't 's 'll n o an
    it Sra 1 2 12 4:8 000 x2 é Élan 中 ² :D o_O 😀 www com citation s
    Twas tis LRB ol em ph d km pm 2020 05 90 555 1234 19 NET doi v"""
MARKS = [*"....,,;:?!\"\"''“”‘’()[]-–—_…*`/%。«»†\xa0\n\n", "--", "...", ". ", '." ', "? ", ".\n"]
PARTS = st.sampled_from(WORDS.split()) | st.sampled_from(MARKS + [" "] * 30)


def both_ways(text, *options):
    quick = list(tokenise(lines_with_ends(text), *options))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Cutter, "quickened", lambda plain: plain)
        return quick, list(tokenise(lines_with_ends(text), *options))


@settings(max_examples=300)
@given(
    st.lists(PARTS, min_size=10, max_size=60).map("".join),
    st.sampled_from([False, False, True]),
    st.booleans(),
    st.sampled_from([None, {"Sra.", "dogs.", "dogs", "they", "Anna.B"}]),
)
@example("so ?would 'twas. it isn't th- -LRB- 'em x.\"The 555-1234 a.12", False, False, None)
def test_any_text(text, one_per_line, penn, vocabulary):
    quick, plain = both_ways(text, one_per_line, penn, vocabulary)
    assert quick == plain


def test_prose_on_one_long_line_and_wrapped():
    text = (ROOT / "tests" / "english" / "first_sentences.txt").read_text()
    text = text.replace("\n", " ") + (ROOT / "docs" / "text.md").read_text()
    quick, plain = both_ways(text)
    assert quick == plain
    assert list(token_lines(lines_with_ends(text))) == [" ".join(own.words) for own in plain]

"""Text that only looks like a picture or a tree."""

import pytest

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.trees.sentences import looks_like_tree


@pytest.mark.parametrize(
    "text", ["GIF89a is a format.", "GIF87a\nis old", "%PDF-1.4 opens one", "{\\rtf1 opens one"]
)
def test_prose_may_open_with_a_signature(text):
    assert Source.of_text(text).text() == text


@pytest.mark.parametrize(
    "text", ["GIF89a@\1@\1w", "%PDF-1.4\n%a", "{\\rtf1\\ansi a}", "{\\rtf1 \\b"]
)
def test_the_real_formats_are_refused(text):
    with pytest.raises(InputError, match="expected plain text, but this is a"):
        Source.of_text(text).text()


@pytest.mark.parametrize(
    "line",
    [
        "(Laughter (off camera))",
        "(LAUGHTER (OFF CAMERA))",
        "(see (Smith 2001) and (Lee 2003))",
        "(Applause (very loud) Thank you.",
        "(a (b c)) is a list",
    ],
)
def test_an_aside_is_no_tree(line):
    assert not looks_like_tree(line)


@pytest.mark.parametrize(
    "line",
    [
        "(S (Noun dogs))",
        "( (S (NP-SBJ (NN rain) )",
        "(FRAG (NN rain))",
        "(sentence (np (n dogs)) (vp (v bark)))",
        "(E (E 1) + (E 2))",
    ],
)
def test_a_tree_is_one(line):
    assert looks_like_tree(line)

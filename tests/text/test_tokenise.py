"""Sentences and tokens, as GUM has them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.text.tokenise import tokenise
from pcfg_tool.trees.sentences import escape
from support import run, terminal


def sentences(text, **options):
    return [" ".join(tokens) for tokens in tokenise(text.split("\n"), **options)]


TOKENS = {
    "I can't, won't and cannot.": "I ca n't , wo n't and can not .",
    "She’d’ve said it’s the dogs’ bowl": "She ’d ’ve said it ’s the dogs ’ bowl",
    "We're gonna see O'Neil's at six o'clock": "We 're gon na see O'Neil 's at six o'clock",
    "DON'T shouldn't've": "DO N'T should n't 've",
    "a well-known, non-toxic e-mail": "a well - known , non-toxic e-mail",
    "the mid-1980s, 1914–18 and 3-0": "the mid-1980s , 1914 – 18 and 3 - 0",
    "wait--no—yes...": "wait -- no — yes ...",
    "\"Hi,\" she said, 'softly'": "\" Hi , \" she said , ' softly '",
    "“a ‘b’” in the '90s": "“ a ‘ b ’ ” in the '90s",
    "f(x) [sic] friend(s) :-)": "f -LRB- x -RRB- [ sic ] friend-LRB-s-RRB- :--RRB-",
    "(see https://a.org/x-y?q=1).": "-LRB- see https://a.org/x-y?q=1 -RRB- .",
    "jo.b-c@a.ac.uk, a.com, @jo #tag": "jo.b-c@a.ac.uk , a.com , @jo #tag",
    "$3.50, US$1,000, 5%, 1/2, 10:30pm, 5km": "$ 3.50 , US$ 1,000 , 5 % , 1/2 , 10:30 pm , 5 km",
    "his/her R&D on the 21st": "his / her R&D on the 21st",
    "Mr. J. Li, Ph.D., of the U.S., e.g. on p. 4": "Mr. J. Li , Ph.D. , of the U.S. , e.g. on p. 4",
    "10\xa0000 and Dr.\xa0No\u2003here": "10\xa0000 and Dr. No here",
    "cafe\u0301, नमस्ते! 👍🏽": "cafe\u0301 , नमस्ते ! 👍🏽",
}


@pytest.mark.parametrize(("text", "tokens"), TOKENS.items())
def test_tokens_are_cut_once_and_for_all(text, tokens):
    assert sentences(text, one_per_line=True) == [tokens]
    if "(s)" not in text:
        assert sentences(tokens, one_per_line=True) == [tokens]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It rains. Why? no idea!", "It rains .|Why ?|no idea !"),
        ("A title\n\nA wrapped\nline. Next", "A title|A wrapped line .|Next"),
        ("Ask Dr.\nLee. She knows.", "Ask Dr. Lee .|She knows ."),
        ("The U.S. Army left the U.S. It was late.", "The U.S. Army left the U.S.|It was late ."),
        ('"Why?" she asked. "Go." He went.', '" Why ? " she asked .|" Go . "|He went .'),
        ('"Why?"\nshe asked.', '" Why ? " she asked .'),
        ('" Go . " He went . " No . "', '" Go . "|He went .|" No . "'),
        ("I said no. No. 5 won.", "I said no .|No. 5 won ."),
        ("Take plan B. Then J. A. Smith won.", "Take plan B .|Then J. A. Smith won ."),
        ("1. Stir well. 2. Bake.", "1. Stir well .|2. Bake ."),
        ("It fell.[3] (It rose.) So", "It fell . [ 3 ]|-LRB- It rose . -RRB-|So"),
        ("Well... maybe... The end?!", "Well ... maybe ...|The end ? !"),
    ],
)
def test_sentences(text, expected):
    assert sentences(text) == expected.split("|")


@given(st.text("aAsn1 .?'’\"()-/@:\né\xa0\u200d"))
def test_only_spaces_change(text):
    found = list(tokenise(text.split("\n")))
    assert all(found) and all(token.strip() for tokens in found for token in tokens)
    assert "".join(" ".join(map("".join, found)).split()) == escape("".join(text.split()))


@pytest.mark.parametrize("unit", ["a-", "a.", "re-", "a's", "1,", ") ", "www.-"])
def test_a_huge_piece_of_text_is_no_hang(unit):
    (tokens,) = tokenise([unit * 15_000], one_per_line=True)
    assert "".join(tokens) == escape(unit.strip()) * 15_000


def test_lines_keeps_lines_aligned():
    assert run("tokenise", "--lines", stdin="A. Go. Stop\n\nb\n").out == "A. Go . Stop\n\nb\n"


def test_files_end_sentences(tmp_path):
    (tmp_path / "a").write_text("One", encoding="utf-16")
    assert run("tokenise", "a", "a", cwd=tmp_path).out == "One\nOne\n"


def test_trees_are_refused():
    assert "stdin:2: expected text" in run("tokenise", stdin="\n(S (N a) (V b))", status=1).err


def test_a_finished_sentence_comes_at_once():
    child = terminal("cat | pcfg_tool tokenise | cat")
    child.sendline("It's late.")
    child.expect_exact("It 's late .")
    child.close()

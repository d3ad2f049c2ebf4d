"""Sentences and tokens, as GUM has them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.files.source import lines_with_ends
from pcfg_tool.text.tokenise import tokenise
from pcfg_tool.trees.sentences import escape, unescape
from support import run, terminal


def sentences(text, **options):
    return [" ".join(found.words) for found in tokenise(lines_with_ends(text), **options)]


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
    "main.py, Node.js, ASP.NET, .NET, README.md": "main.py , Node.js , ASP.NET , .NET , README.md",
    "C#, F#, C++17, v1.2.3, 3.x, os.path.join": "C# , F# , C++17 , v1.2.3 , 3.x , os.path.join",
    "on 2020-05-23, in /usr/bin or C:\\x\\y": "on 2020-05-23 , in /usr/bin or C:\\x\\y",
    "🇩🇪🇫🇷 👩\u200d👩\u200d👧, 1\ufe0f\u20e3!": "🇩🇪 🇫🇷 👩\u200d👩\u200d👧 , 1\ufe0f\u20e3 !",
    "ze\u200bro hy\xadphen \u200b a\xa0b 5\xa0km ﬁne": "zero hyphen a b 5 km fine",
    "**so** _very_ snake_case `--all`": "** so ** _ very _ snake_case ` --all `",
    "\x1b[32m<b>a/b.svg</b>\x1b[0m w/ 1.5e-3 &amp;": "<b> a/b.svg </b> w/ 1.5e-3 &amp;",
    "in 63 b. c. (e. g. Rome)": "in 63 b. c. -LRB- e. g. Rome -RRB-",
    "Mr.Li saw Fig.3, th- the pre- one": "Mr. Li saw Fig. 3 , th- the pre- one",
}


@pytest.mark.parametrize(("text", "tokens"), TOKENS.items())
def test_tokens_are_cut_once_and_for_all(text, tokens):
    assert sentences(text, one_per_line=True) == [tokens]
    if "(s)" not in text and "`" not in text:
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
        ("She lives in Apt. 4 on Rt. 66.", "She lives in Apt. 4 on Rt. 66 ."),
        ("i saw dr. lee. he was ok", "i saw dr. lee .|he was ok"),
        ("Erie, Pa. last week. Ask Pa. Go.", "Erie , Pa. last week .|Ask Pa .|Go ."),
        ("Yahoo! bought it. Oklahoma! opened.", "Yahoo! bought it .|Oklahoma ! opened ."),
        ("Buy these: 1. a pear 2. a lime. Go.", "Buy these : 1. a pear 2. a lime .|Go ."),
        ("I like cats.Cats like me.Why?So.", "I like cats .|Cats like me .|Why ?|So ."),
        ("He said »Go home.« Then „Go.“ So.", "He said » Go home . «|Then „ Go . “|So ."),
        (
            '"Why?" Ann asked. "In the U.S." He went.',
            '" Why ? " Ann asked .|" In the U.S. "|He went .',
        ),
        ("So did I. Bob read Vol. II.", "So did I .|Bob read Vol. II ."),
        ("Good! :D See you 😀 The end", "Good ! :D|See you 😀|The end"),
    ],
)
def test_sentences(text, expected):
    assert sentences(text) == expected.split("|")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# A title\nsome text\n## 2. More", "# A title|some text|## 2. More"),
        ("Buy\n- pears that\n  are ripe\n* limes\nGo", "Buy|- pears that are ripe|* limes|Go"),
        ("Do\n1. this\n2. that\n3) so", "Do|1. this|2. that|3 -RRB- so"),
        ("He was just\n25. So it was", "He was just 25 .|So it was"),
        (
            "Title\n=====\n```\nx = 1\nY\n```\n| a |\n| b |",
            "Title|=====|```|x = 1|Y|```|¦ a ¦|¦ b ¦",
        ),
        ("To: Bo\nHi Bo,\nCome to\nRome\nBest,\nAl", "To : Bo|Hi Bo ,|Come to Rome|Best ,|Al"),
        ("Al wrote:\n> It was\n> late\n>> Is it\nyes", "Al wrote :|It was late|Is it|yes"),
        ("if it is\n> 5 or so", "if it is > 5 or so"),
        ("hey whats up\nnot much\n<al> Ok", "hey whats up|not much|<al> Ok"),
        ("the dog chased\nthe cat and ran\naway.", "the dog chased the cat and ran away ."),
        ("1 Related Work\nParsers vary.", "1 Related Work|Parsers vary ."),
        ("Go.\nGo!\nBuy Ace Inc.\nSales fell.", "Go .|Go !|Buy Ace Inc.|Sales fell ."),
        ("We met\nAnn in New\nYork.", "We met Ann in New York ."),
        ("an inter-\n  national, well-\nknown one", "an international , well - known one"),
        ("tokeni-\r\nsation under\xad\nway, PCFG-\nbased", "tokenisation underway , PCFG - based"),
        ("pre-\nand post-\nwar, anti-\nUS go-\n\nso-", "pre- and postwar , anti-US go-|so-"),
    ],
)
def test_layout(text, expected):
    assert sentences(text) == [part.replace("¦", "|") for part in expected.split("|")]


PENN = {
    '"We won\'t," he said: “a ‘b’ c’s”': "`` We wo n't , '' he said : `` a ` b ' c 's ''",
    "a 62-year-old, U.S.-based, 16%-owned one": "a 62-year-old , U.S.-based , 16%-owned one",
    "1 1/2 and/or 35mm, $5 or C$6, 5%": "1 1/2 and/or 35mm , $ 5 or C$ 6 , 5 %",
    "(a) [b] {c} d(s)": "-LRB- a -RRB- -LSB- b -RSB- -LCB- c -RCB- d -LRB- s -RRB-",
    "so—well… or . . . the dogs' bird's-eye": "so -- well ... or ... the dogs ' bird's-eye",
    "Old Bancorp. is a non-U.S. bank": "Old Bancorp. is a non-U.S. bank",
    "Acme Corp.'s unit is Ace Inc.": "Acme Corp. 's unit is Ace Inc .",
    '"Sino-U.S. talks are in the U.S."': "`` Sino-U.S. talks are in the U.S. . ''",
}


@pytest.mark.parametrize(("text", "tokens"), PENN.items())
def test_the_penn_treebanks_tokens(text, tokens):
    assert sentences(text, penn=True) == [tokens]


def test_penn_is_an_option():
    assert run("tokenise", "--penn", stdin='A "well-known" one').out == "A `` well-known '' one\n"


PARTS = [*"aAsn1 .?!'’\"()-/@:#*_`>\né\xa0\u200d\u200b\xad\ufeff", "\r\n", "The", "Dr", "inter-\n"]


def letters(text):
    return [character for character in text if character.isalnum() or character in "?!@:#*_"]


@given(
    st.lists(st.sampled_from(PARTS), min_size=4, max_size=30).map("".join),
    st.booleans(),
    st.booleans(),
)
def test_tokens_lie_where_they_say_and_no_letter_is_lost(text, one_per_line, penn):
    found = list(tokenise(lines_with_ends(text), one_per_line, penn))
    words = [unescape(word) for sentence in found for word in sentence.words]
    spans = [span for sentence in found for span in sentence.spans]
    assert letters("".join(words)) == letters(text) and spans == sorted(spans)
    for word, (start, end) in zip(words, spans, strict=True):
        assert word.strip() == word != "" and letters(word) == letters(text[start:end])
    for sentence in found:
        assert (
            sentence.text == text[sentence.start : sentence.spans[-1][1] if sentence.spans else 0]
        )
        assert sentence.line == 1 + text.count("\n", 0, sentence.start)


@pytest.mark.parametrize(
    "unit", ["a-", "a.b,", "re-", "a's", "1,", "1.", ") ", "www.-", "a/", "`a"]
)
def test_a_huge_piece_of_text_is_no_hang(unit):
    (sentence,) = tokenise([unit * 8000], one_per_line=True)
    assert "".join(sentence.words) == escape(unit.strip()) * 8000


@pytest.mark.parametrize("mark", "-=|>[ ")
def test_a_long_row_of_marks_is_no_hang(mark):
    assert list(tokenise(["a\n", mark * 5000 + "x"]))[-1].words[-1] == "x"


def test_text_with_no_stops_is_cut():
    assert [len(found.words) for found in tokenise(["so " * 10_005])] == [10_000, 5]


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

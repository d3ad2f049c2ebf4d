"""Texts, tokens and missing values as programs hand them over, and advice about the wrong kind."""

import gzip
import json
import math
import warnings

import pytest

import pcfg_tool as pcfg
from pcfg_tool.parsers.languages import is_listed
from support import ROOT, run

FISH = ROOT / "data/grammars/fish.pcfg"
REVIEWS = ["The food was great", "Service was slow", "We left"]


class Column(dict):
    """What is used of a pandas column."""

    iloc = None

    def __iter__(self):
        return iter(self.values())


class NotAvailable:
    """Like the NA of pandas, it is neither true nor false."""

    __hash__ = None

    def __ne__(self, other):
        return self

    def __bool__(self):
        raise TypeError


@pytest.fixture(scope="module")
def english():
    return pcfg.load(fast=True)


def said(work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        list(work())
    return [str(warning.message) for warning in caught]


def test_items_without_line_ends_are_joined_with_one_warning(english):
    (warning,) = said(lambda: pcfg.parse_text(english, REVIEWS))
    assert "parse_texts" in warning
    assert not said(lambda: pcfg.parse_text(english, ["The food\n", "was great"]))
    assert not said(lambda: pcfg.parse_text(english, REVIEWS, lines=True))


@pytest.mark.parametrize("missing", [None, math.nan, NotAvailable()])
def test_a_missing_value(english, missing):
    with pytest.raises(TypeError, match=r"item 1 is .*parse_texts"):
        list(pcfg.parse_text(english, ["Fine.\n", missing]))
    with pytest.raises(TypeError, match=r"item 1 \(index 'b'\)"):
        list(pcfg.parse_text(english, Column(a="Fine.\n", b=missing)))
    with pytest.raises(TypeError, match="item 1 is"):
        list(pcfg.parse(english, ["Fine .", missing]))
    with pytest.raises(TypeError, match="token 1 is"):
        english.parses(["Fine", missing])
    assert list(map(len, pcfg.parse_texts(english, Column(a="Go. Stop.", b=missing, c="")))) == [
        2,
        0,
        0,
    ]


@pytest.mark.parametrize("jobs", [1, 2])
def test_many_texts_stay_apart_and_in_order(english, jobs):
    texts = [*REVIEWS, "It rained. We ran home."]
    assert list(pcfg.parse_texts(english, texts, jobs=jobs)) == [
        list(pcfg.parse_text(english, text)) for text in texts
    ]
    with pytest.raises(TypeError, match="item 0 is 7"):
        list(pcfg.parse_texts(english, [7], jobs=jobs))
    with pytest.raises(TypeError, match="one string"):
        pcfg.parse_texts(english, "It rained.")


def test_each_token_gets_one_leaf(english):
    tokens, leaves = ["Two", " ", "New York", "", "a\tb\n"], ["Two", "_", "New_York", "_", "a_b"]
    assert next(pcfg.parse(english, [tokens])).words() == leaves
    assert next(pcfg.parse(pcfg.load(FISH), [tokens])).words() == leaves
    assert [row.word for row in next(pcfg.surprisal(FISH, [tokens]))[:-1]] == leaves


def test_a_start_symbol_with_a_model_names_the_way_to_force_a_phrase():
    with pytest.warns(UserWarning, match=r"\[NP … \].*bracketed=True"):
        pcfg.load(start="NP")
    assert "--bracketed" in run("parse", "-i", "NP", status=2).err


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("The/DT dog/NN barks/VBZ ./.", "tagged=True"),
        ("The_DT dog_NN barks_VBZ", "tagged=True"),
        ("Der Hund bellt im Garten.", "not look like English"),
        ("Die Katze war in dem Haus .", "not look like English"),
        ("Le chat est sur la table .", "not look like English"),
        ("我们今天去北京看朋友。", "not look like English"),
        ("Привет , мир !", "not look like English"),
        ("TCP/IP and/or I/O", None),
        ("Colorless green ideas sleep furiously .", None),
        ("Xi Jinping met Zhou Enlai in 北京 .", None),
        ("Rio de la Plata", None),
    ],
)
def test_the_wrong_kind_of_text_gets_one_warning(text, advice):
    for work in (
        lambda: pcfg.parse(pcfg.load(fast=True), [text] * 2),
        lambda: pcfg.parse_text(pcfg.load(fast=True), f"{text}\n" * 2, lines=True),
    ):
        assert [advice in warning for warning in said(work)] == [True] * bool(advice)


def test_the_command_warns_likewise_and_a_grammar_too():
    assert (
        run("parse", "--raw", stdin="Der Hund bellt. Wir gehen nach Hause.").err.count("warning")
        == 1
    )
    assert run("parse", FISH, stdin="people/N fish/V tanks/N\n" * 2).err.count("--tagged") == 1


def test_tokens_have_lemmas(english):
    text, lemmas = "The dogs (were) chased.", ["the", "dog", "(", "be", ")", "chase", "."]
    assert [word.lemma for word in next(pcfg.parse_text(english, text)).tokens] == lemmas
    line = json.loads(run("parse", "--raw", "--json", stdin=text).out)
    assert [word["lemma"] for word in line["tokens"]] == lemmas


def test_the_word_list_is_searched_by_halves():
    words = gzip.decompress((ROOT / "data/english.words.gz").read_bytes()).decode().split()
    assert words == sorted(words) and all(map(is_listed, [*words[::500], words[-1]]))
    assert not any(map(is_listed, ["aaa", "hund", "dogz", "zzzz", "é" * 9]))

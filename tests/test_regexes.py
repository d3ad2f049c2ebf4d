"""Regular expressions mean what they mean to Python or Java, and never hang."""

import re

import pytest

import pcfg_tool as pcfg
from pcfg_tool import regexes
from pcfg_tool.grammar.rules import Pattern
from pcfg_tool.matching.terminals import Kinds
from pcfg_tool.query.expressions import compiled
from pcfg_tool.regexes import Regex
from support import run

# An expression, a text in which Java finds it, and one in which it does not.
JAVA = [
    (r"^[\w-.]+$", "a-b.", "a,"),
    (r"(?<!a|bc)t$", "ct", "bct"),
    (r"^\0101\07\0400", "A\a 0", "\b1"),
    (r"\cA\e\x41\x{1F600}\uD83D\uDE00\u00e9", "\x01\x1bA😀😀é", "A"),
    (r"\N{GREEK SMALL LETTER ALPHA}", "α", "a"),
    (r"\p{IsAlphabetic}", "é", "1"),
    (r"\p{Alpha}", "e", "é"),
    (r"(?U)\p{Alpha}", "é", "1"),
    (r"\p{IsGreek}\p{InGreek}\p{sc=Han}\p{blk=Greek}\p{gc=Lu}", "αα我αA", "aa我αA"),
    (r"\p{IsL}\pL\PL\p{IsLu}\p{IsSc}\p{IsPunctuation}\p{IsDigit}", "aa1A$.3", "aaaA$.3"),
    (r"\p{javaLowerCase}\p{javaUpperCase}\p{javaLetterOrDigit}\p{LD}", "éÉ1a", "éÉ.a"),
    (r"\p{IsTitlecase}\p{IsControl}\p{ASCII}\p{javaWhitespace}", "ǅ\x01a ", "ǅ\x01é "),
    (r"[^\P{Punct}.]", "$", "."),
    (r"[\p{Lower}-]", "-", "A"),
    (r"[a-z&&[^e]&&[d-f]]", "f", "e"),
    (r"[^a[b]]", "c", "b"),
    (r"[+--]", ",", "."),
    (r"[--/]", ".", ","),
    (r"[a||b~~]", "|", "c"),
    (r"[[:alpha:]]", ":", "b"),
    (r"[\Q]^\E(?u)]", "u", "a"),
    (r"a(?i)b|c", "C", "AB"),
    (r"((?i)a)b", "Ab", "AB"),
    (r"(?iu:é)(?-u)x", "Éx", "ÉX"),
    (r"(?i)^ß$", "ß", "ss"),
    (r"^\V\v\R\X\z", "a\n\re\u0301", "aa\re"),
    (r"(?x) a b # c", "ab", "a b"),
]


@pytest.mark.parametrize(("expression", "fits", "other"), JAVA)
def test_java(expression, fits, other):
    assert compiled(expression).search(fits) and not compiled(expression).search(other)


@pytest.mark.parametrize(
    "pattern", ["(){4000000000}", "((a{99}[)]){99}){99}", "(" * 40 + "a" + ")+" * 40]
)
def test_what_would_compile_for_ever_is_refused(pattern):
    with pytest.raises(re.error, match="too large"):
        Regex(pattern)


def test_a_slow_expression_is_named(monkeypatch):
    monkeypatch.setattr(regexes, "_MOST_SECONDS", 0.02)
    slow, word = "^(a|aa)+$", "a" * 80 + "!"
    message = re.escape(f"/{slow}/ has too many ways to match 'aaa")
    with pytest.raises(pcfg.InputError, match=message):
        list(pcfg.grep(f"/{slow}/", [pcfg.Tree("X", word)]))
    with pytest.raises(pcfg.InputError, match=message):
        Regex(slow).replace_all(word, str)
    kinds = Kinds([Pattern(r"\d+"), Pattern(slow)])
    assert not any(kinds[f"word{number}"] for number in range(200))
    with pytest.raises(pcfg.InputError, match=message):
        kinds[word]


def test_match_answers(tmp_path):
    (tmp_path / "g.cfg").write_text(r"S -> /(\w+-?)+ing/ | /\d+/")
    lines = f"{'a' * 40} 12\n{'a' * 40}ing\n"
    assert run("match", "-o", tmp_path / "g.cfg", stdin=lines).out == lines[41:]

"""Comments, named rules, forgotten nonterminals, characters, heads in labels and escaped quotes."""

import itertools
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcfg_tool as pcfg
from in_process import call, written
from pcfg_tool import InputError
from pcfg_tool import read_grammar as read
from pcfg_tool.grammar.rules import Word

pytestmark = pytest.mark.filterwarnings("error")
ROWS = [("S", "NP VP"), ("NP", "N"), ("N", "fish"), ("VP", "swim")]
PLAIN = read("S -> NP VP\nNP -> N\nN -> 'fish'\nVP -> 'swim'")


@pytest.mark.parametrize(
    "shape",
    [
        *("{p} → {c} // unary", "{p} → {c} //it's [a=b] | S -> x", "{p} → {c}// a note"),
        *("{p} → {c} /* a note */", "/* one\n S -> two */\n{p} → {c}", "{p} → {c} (* a note *)"),
        *("% a note\n{p} → {c}", "//{p} → old\n{p} → {c}", "{p} → {c} 1.0 // 2 children"),
        *("s{n} {p}→ {c}", "l{n}\t{p} → {c} 1.0", "R{n}: {p} → {c}", "(r{n}) {p} → {c}"),
        *("[R{n}] {p} -> {c}", "{n}a. {p} → {c}", "Rule {n}: {p} → {c}", "P{n}. {p} → {c} // x"),
        *("s{n}\u00a0{p}\u2009→\u2009{c}", "{n}.\u00a0{p} → {c}\u00a0//\u00a0note"),
        *("{p}-rule {p} → {c}", "r{n} 1.0 {p} → {c}", "{p} → {c} ({n})", "{p} → {c} (R{n})"),
    ],
)
def test_comments_and_names(shape):
    lines = [shape.format(p=p, c=c, n=n) for n, (p, c) in enumerate(ROWS, 1)]
    assert read("\n".join(lines)) == PLAIN


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("U -> http://a.org | b", "U -> 'http://a.org' | 'b'"),
        ("S → A 1.0    A → a 0.5\nB → b 1.0\tA → c 0.5", "S -> A\nA -> a .5 | c .5\nB -> b"),
        ("S→A, A→a; A→b", "S -> A\nA -> 'a' | 'b'"),
        ("% Nouns\nS -> a % one", "S -> 'a'"),
        ("S -> ε* 'a' ε+", "S -> 'a'"),
        ("Op -> // | div", "Op -> '//' | 'div'"),
        ("S -> 'a' '//' 'b' // c", "S -> 'a' '//' 'b'"),
        ("S -> a // 0.25\nS -> b // 0.75", "S -> 'a' [.25] | 'b' [.75]"),
        ("S -> a // one\n  // two\n | b", "S -> 'a' | 'b'"),
        ("s1 S → N[F=?x] // a note\nl1 N[F=a, G=b] → it", "S -> N[F=?x]\nN[F=a, G=b] -> 'it'"),
        (r"N -> 'baker\'s' | 'cook\'s'", """N -> "baker's" | "cook's\""""),
        (r'Q -> "\"" | "\"a\""', """Q -> '"' | '"a"'"""),
        (r"N -> 'dogs\'' | 'rock \'n\' roll' # it's", """N -> "dogs'" | "rock 'n' roll\""""),
        (r"N[F=a] -> 'baker\'s'", """N[F=a] -> "baker's\""""),
    ],
)
def test_what_looks_alike(text, same):
    assert read(text)[:2] == read(same)[:2]


def test_a_backslash_is_still_a_word():
    words = [word for _, word in read(r"""S -> '\' | '1\/2' | '\\' | "\'" """).lexicon]
    assert words == ["\\", "1\\/2", "\\\\", "\\'"]
    assert list(read(r"""S -> 'a\'"b'""").lexicon) == [("S", "a'\"b")]


@pytest.mark.parametrize("text", ["S -> a B\na B -> a b", "S -> A1 B\nA1 -> a\nA1 B -> b"])
def test_a_context_is_no_name(text):
    with pytest.raises(InputError, match="expected one nonterminal"):
        read(text)


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("VP -> V NP | V PP", "PP has no rule, and looks like a forgotten nonterminal"),
        ("VP -> V (PP) | Aux V", "PP, Aux have no rule"),
        ("NP -> Det Noun", "Det, Noun have no rule"),
        ("NP -> Pronoun", "Pronoun has no rule"),
        ("NP -> NP RelClause", "RelClause has no rule"),
        ("VP -> V Np", "Np has no rule"),
        ("V -> eat | ...", "`...` may be a word, or may stand for forgotten alternatives"),
        ("V -> eat | drink …", "`…` may be a word"),
        ("NP -> V -- unary", "`--` may be a word, or may begin a comment"),
        ("V -> a, V -> V PP", "PP has no rule"),
        ("NP -> C++ | Java", "in 'C++', '+' may be a word, or a sign to repeat"),
        ("NP -> A+ | B", "may be a word, or a sign to repeat"),
        ("S -> NP VP there?", "may be a word, or a sign to make"),
        ("S -> (S) S | a", "may be a word, or a sign to enclose"),
        ("S -> [S] | a", "may be a word, or a sign to enclose"),
        ("VP -> (V - V)", "may be a word, or a sign to enclose"),
        ("NP -> I | John | New York | IBM | Mr. NP | I V | the USA", None),
        ("Mark -> . | ... | !", None),
        ("NP -> (the) big* NP (NP NP)? and | very+ NP", None),
    ],
)
def test_a_doubtful_word_gets_one_warning(line, warning):
    with warnings.catch_warnings(record=True, action="always") as caught:
        read(f"S -> NP VP\nNP -> we\nVP -> V\nV -> see\n{line}")
    messages = [str(found.message) for found in caught]
    assert [m.startswith("text:5: ") and warning in m for m in messages] == [True] * bool(warning)


@pytest.mark.parametrize("text", ["N -> 'a' | ...", "N -> a 1.0 | …"])
def test_an_ellipsis_that_can_be_no_word_is_left_out(text):
    with pytest.warns(match="text:1: .* it is left out"):
        assert read(text) == read("N -> 'a'")


@pytest.mark.parametrize("command", ["check", "parse"])
def test_commands_warn_of_a_forgotten_nonterminal(tmp_path, command):
    path = written(tmp_path, "VP -> V NP | V PP\nV -> eat\nNP -> fish")
    assert "g.txt:1: PP has no rule" in call(command, path).err
    assert read("S -> N V", tagged=True).rules == {("S", (Word("N"), Word("V"))): 1}


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("S → aSb | ab", "S -> 'a' S 'b' | 'a' 'b'"),
        ("S→0S1|ε", "S -> '0' S '1' |"),
        ("S → 0 S 1 | 0 1", "S -> '0' S '1' | '0' '1'"),
        ("S → (S)S | [S] | [] | λ", "S -> '(' S ')' S | '[' S ']' | '[' ']' |"),
        ("E → E+T | T\nT → T*a | (E)", "E -> E '+' T | T\nT -> T '*' 'a' | '(' E ')'"),
        ("E → aE'\nE' → +aE' | epsilon", "E -> 'a' E'\nE' -> '+' 'a' E' |"),
        ("S0 → SA₁\nS → a\nA₁ → b", "S0 -> S A₁\nS -> 'a'\nA₁ -> 'b'"),
        ("A → 0A1 | B\nB → #", "A -> '0' A '1' | B\nB -> '#'"),
        ("A → a#A | # | b # the last one", "A -> 'a' '#' A | '#' | 'b'"),
        ("S → aSb 0.4 | ab 0.6", "S -> 'a' S 'b' [.4] | 'a' 'b' [.6]"),
        ("S → aS1 [0.4] | ε [0.6] # note", "S -> 'a' S '1' [.4] | [.6]"),
        ("S → aS (0.4) | ε (0.6)", "S -> 'a' S [.4] | [.6]"),
        ("0.4 S → 1S\n0.6 S → 0", "S -> '1' S [.4] | '0' [.6]"),
        ("S → aS 3 | b 1", "S -> 'a' S [3] | 'b' [1]"),
        ("R → R'|'R | R* | a", "R -> R '|' R | R '*' | 'a'"),
        ("S -> 'ab' S? | AA\nA -> 'c'", "S -> 'a' 'b' S? | A A\nA -> 'c'"),
        ("S → ASU | GSC | ε", "S -> 'A' S 'U' | 'G' S 'C' |"),
        ("<n> ::= <n>0 | 10", "n -> n '0' | '1' '0'"),
        ("1 S ab S\n1 S c", "S -> 'a' 'b' S | 'c'"),
        ("S[F=sg] -> 'ab'\nS[NUM=pl] -> 'c'", "S[F=sg] -> 'a' 'b'\nS[NUM=pl] -> 'c'"),
        ("S[F=a] -> 'ab'", "S[F=a] -> 'a' 'b'"),
    ],
)
def test_characters(text, same):
    assert read(text, characters=True)[:2] == read(same)[:2]


def test_a_rule_of_characters_needs_its_parent():
    with pytest.raises(InputError, match="text:1: expected one nonterminal"):
        read(" → aSb", characters=True)


def test_a_capital_with_no_rule_is_a_nonterminal():
    with pytest.warns(match="text:1: there is no rule for B; .* forgotten nonterminal"):
        assert read("S → aB | a", characters=True) == read("S -> 'a' B | 'a'")


@pytest.mark.parametrize("text", ["S → aSb | ab", "E → E+E | a", "S → (S)S | ε", "S' → aS' | b"])
def test_without_the_option_a_message_names_it(tmp_path, text):
    assert "--characters" in call("info", written(tmp_path, text), status=None).err


def test_commands_follow_characters(tmp_path):
    path = written(tmp_path, "S → aSb | (ab)")
    listed = call("generate", "--characters", "--all", "-n", 2, path).out
    assert listed == "0.5\t(ab)\n0.25\ta(ab)b\n"
    assert next(pcfg.generate(path, all=True, characters=True))[0] == list("(ab)")
    normal = call("cnf", "--characters", path).out
    assert read(normal, characters=True) == read(normal)
    assert pcfg.load(read(normal)).count(list("aa(ab)bb")) == 1
    assert call("score", "--characters", path, stdin="(S -LRB- a b -RRB-)").out == "0.0\n"
    assert "not regular" in call("check", "--characters", path).out
    call("export", written(tmp_path, "ROOT -> 'ab'"), tmp_path / "pair")
    assert "words:           2" in call("info", "--characters", tmp_path / "pair").out


@given(st.lists(st.text("ab01S()[]+*.,;$", min_size=1, max_size=4), min_size=1, max_size=4))
def test_any_characters_are_symbols(rows):
    spelled = [" ".join(c if c == "S" else repr(c) for c in row) for row in [*rows, "a"]]
    assert read(f"S → {' | '.join(rows)} | a", characters=True) == read(f"S -> {'|'.join(spelled)}")


@pytest.mark.parametrize(
    "first",
    ["S(sleeps,V) → NP(dog) VP(sleeps)", "S(sleeps, V) →₂ NP(dog) VP(sleeps) | NP(cat) VP(sleeps)"],
)
def test_labels_with_heads(first):
    grammar = read(f"{first}\nNP(dog) → dog\nVP(sleeps) → sleeps")
    [(tree, _)] = pcfg.load(grammar).parses("dog sleeps")
    assert pcfg.draw(tree).split()[0] == "S(sleeps,V)"
    assert list(pcfg.score(grammar, [tree])) == [0]


PIECES = [
    *"SAa0|()[]<>=#'\"\\\n.:−",
    " ",
    " -> ",
    "→",
    "//",
    "/*",
    "*/",
    "s1 ",
    "type",
    "<S F>",
    "-1",
]


@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_noise_is_read_or_refused_with_a_place(noise):
    options = itertools.product(["", "S -> A\n", "S -> A\n<S F> = "], [None, 2], [False, True])
    for opening, base, characters in options:
        with warnings.catch_warnings(action="ignore"):
            try:
                assert read(f"{opening}{noise} ", log_weights=base, characters=characters).start
            except InputError as error:
                assert error.place.startswith("text")

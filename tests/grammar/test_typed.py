"""Grammars from slides, BNF and .gr files, with repeated parts, and as NLTK prints them."""

import itertools
import math
import re

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from handwritten_support import answer, language, parsers_of, read
from pcfg_tool import Grammar, InputError, load
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.analysis.ranking import ranked_trees
from pcfg_tool.grammar.analysis.sampling import derivations, tree_of
from pcfg_tool.grammar.analysis.weigh import Scales
from pcfg_tool.grammar.features import faults as feature_faults
from pcfg_tool.grammar.formats.course_files import grammar_texts, read_grammar
from pcfg_tool.grammar.formats.loading import GrammarFiles, HeldGrammar
from pcfg_tool.grammar.formats.notation import read_any_notation
from pcfg_tool.grammar.formats.writing import as_probabilities, notation_text
from pcfg_tool.grammar.rules import Word
from pcfg_tool.grammar.symbols import sums_by_parent, useful
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.parsers.build import build
from pcfg_tool.parsers.options import ParseOptions

pytestmark = pytest.mark.filterwarnings("error")
WEIGHTED = "S -> NP VP [1]\nNP -> 'dogs' [.75] | 'cats' [.25]\nVP -> 'bark' [1]"
PLAIN = "S -> NP VP\nNP -> 'dogs' | 'cats'\nVP -> 'bark'"
ROWS = [("S", "NP VP", 1.0), ("NP", "dogs", 0.75), ("NP", "cats", 0.25), ("VP", "bark", 1.0)]


@pytest.mark.parametrize(
    "shape",
    [
        *("{} → {} {}", "{} -> {}\t{:g}", "{} --> {} ({})", "{} ⟶ {} [{}]", "{} -> {} {:.0%}"),
        *("{} -> {} # {}", "{} -> {} #{:g}", "{} -> {}, {}", "{} -> {} : {}", "{} -> {} (p={})"),
        *("{2:g} {0} {1}", "{2}\t{0}\t{1}  # note", "{2} {0} --> {1}", "[{2}] {0} → {1}"),
        *("{} ::= {} {} # note", "• {} ⇒ {} {}", "P({} → {}) = {}"),
    ],
)
def test_a_weight_is_found_wherever_it_stands(shape):
    text = "# A grammar\n\n" + "\n".join(shape.format(*row) for row in ROWS)
    assert read(text) == read(WEIGHTED)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("S → NP VP 1\nNP → dogs 3/4 | cats 0,25\nVP → bark 1", WEIGHTED),
        ("S -> NP VP 1\nNP -> 'dogs' .75\n   -> 'cats' .25\nVP -> 'bark' 1", WEIGHTED),
        ("S -> NP VP # 1\nNP -> 'dogs' # .75\n | 'cats' # .25\nVP -> 'bark' # 1", WEIGHTED),
        ("S -> NP VP\nNP -> dogs | cats # they're nouns, aren't they\nVP -> bark", PLAIN),
        ("// Dogs\nS –> NP VP\nNP —> dogs | cats\nVP ➔ bark", PLAIN),
        ("S −→ NP VP\nNP \uf0e0 dogs\u200b ∣ cats\nVP \uf0ae bark", PLAIN),
        ("```text\n/* Dogs */\nS -> NP VP\n(* N *)\nNP -> dogs │ cats\nVP -> bark\n```", PLAIN),
        ("S → A∗ '∗' A⁺\nA → 'a'", "S -> A* '∗' A+\nA -> 'a'"),
        ("1. S -> NP VP\n2. NP -> dogs|cats\n3. VP->bark", PLAIN),
        ('<S> ::= <NP> <VP>\n<NP> ::= "dogs" |\n  "cats"\n<VP> ::=\n bark', PLAIN),
        ("<S>::=<NP><VP>\n<NP>::=dogs\n | cats\n<VP>::=bark", PLAIN),
        ("S = NP, VP;\nNP = 'dogs' | 'cats';\nVP = 'bark';", PLAIN),
        ("S : NP VP ;\nNP : dogs\n | cats\n ;\nVP : bark ;", PLAIN),
        ("<a noun> ::= noun | <noun>", "a_noun -> 'noun' | noun"),
        (
            "N -> don't | can't | 's | Mr. | U.S. | 1,000",
            """N -> "don't"|"can't"|"'s"|'Mr.'|'U.S.'|'1,000'""",
        ),
        ("N -> D N | D\nD -> 0 | 1 | 2.5", "N -> D N | D\nD -> '0' | '1' | '2.5'"),
        ("S -> S 0 | S 1 | 0 | 1", "S -> S '0' | S '1' | '0' | '1'"),
        ("S -> A , A\nA -> + | * | ( | ?\n, -> ,", "S -> A , A\nA -> '+'|'*'|'('|'?'\n, -> ','"),
        ("S -> a S b | λ", "S -> 'a' S 'b' |"),
        ("S -> 'a' S | ϵ", "S -> 'a' S |"),
        ("T -> λ x . T | x", "T -> 'λ' 'x' '.' T | 'x'"),
        ("0.5 S a S\n0.5 S ε", "S -> 'a' S [.5] | [.5]"),
        ("1 NP it\n1 ROOT NP ?", "%start ROOT\nNP -> 'it' [1]\nROOT -> NP '?' [1]"),
        ("N' -> (A) N' | n\nA -> a", "N' -> A N' | N' | 'n'\nA -> 'a'"),
        ("S -> (A) ('b' | 'c')", "S -> A 'b' | A 'c' | 'b' | 'c'"),
        ("S -> a (b | λ) 0.5 | c 0.5", "S -> 'a' 'b' [.25] | 'a' [.25] | 'c' [.5]"),
    ],
)
def test_other_notations(text, same):
    assert read(text) == read(same)


def test_what_the_last_release_read_keeps_its_meaning():
    found = read("S -> 0 S 1 | A'|'B | λ | S/NP\n0 -> '0'\n1 -> '1'\nλ -> 'l' # 2")
    assert list(found.rules) == [
        ("S", children) for children in [("0", "S", "1"), ("A", Word("|"), "B"), ("λ",), ("S/NP",)]
    ]


def test_a_pasted_sign_stays_in_a_label_that_has_a_rule_and_in_a_word():
    assert read("S -> A∗\nA∗ -> '∣'") == Grammar({("S", ("A∗",)): 1}, {("A∗", "∣"): 1}, "S")


def test_features_with_bare_words_and_lambda():
    typed = read_any_notation(Source.of_text("S -> N[F=?x] V[F=?x] | λ\nN[F=a] -> it\nV -> is"))
    same = read_any_notation(Source.of_text("S -> N[F=?x] V[F=?x] |\nN[F=a] -> 'it'\nV -> 'is'"))
    assert typed == same


@pytest.mark.parametrize(
    ("text", "line", "one", "other"),
    [
        ("S -> 0 S 1 | 0 1", 1, "weight", "word"),
        ("S -> N 1.0\nN -> dogs 0.5\nN -> cats", 1, "weight", "word"),
        ("1 S -> A\n2 A -> B\n3 B -> b", 1, "weights", "number the rules"),
        ("S -> E\nE -> E+E | a", 2, "word", "repeat"),
        ("S -> E\nE -> E + E | 'a'", 2, "word", "repeat"),
        ("S -> E\nE -> (E) | a", 2, "word", "optional"),
        ("S -> N\nN -> dog, cat, mouse", 2, "word", "alternatives"),
        ("S -> {D, S} n\nD -> the", 1, "word", "alternatives"),
    ],
)
def test_two_readings_are_both_named(text, line, one, other):
    with pytest.raises(InputError, match=f"text:{line}: .*{one}.* or .*{other}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "same", "both"),
    [
        ("E -> E + E | ( E ) | a", "E -> E '+' E | '(' E ')' | 'a'", "word, or a sign"),
        ("S -> a { b }", "S -> 'a' 'b'*", "word, or a sign"),
        ("S -> a 3 | b 2", "S -> 'a' [3] | 'b' [2]", "weight or a word"),
        ("S -> 'a' # 0.5\nS -> 'b'", "S -> 'a' | 'b'", "weights or comments"),
        ("S -> aSb | ε", "S -> 'aSb' |", "word, or the symbols a S b"),
        ("S -> a | epsilon", "S -> 'a' |", "word, or may stand for no children"),
    ],
)
def test_a_likelier_reading_is_taken_with_a_warning(text, same, both):
    with pytest.warns(match=f"text:1: .*{both}") as caught:
        found = read(text)
    assert found == read(same) and len(caught) == 1


def test_a_weighted_rule_twice_names_both_lines():
    with pytest.warns(match="text:3: `S -> 'a'` already has the weight 0.3, on line 1"):
        assert read("S -> 'a' [.3]\nS -> 'b' [.4]\nS -> 'a' [.3]").lexicon["S", "a"] == 0.3
    with pytest.raises(InputError, match=r"text:2: .* on line 1"):
        read("1 S a\n2 S a")
    rules, lexicon = "S -> A 1\n\nS -> A 1.0\n", "A a 1\nA b 1\nA a 2"
    with pytest.warns(match="r:3: .* on line 1"), pytest.raises(InputError, match=r"l:3: .*line 1"):
        read_grammar(Source.of_text(rules, "r"), Source.of_text(lexicon, "l"))


@pytest.mark.parametrize(
    ("weight", "cause"), [(math.nan, "nan"), (-0.5, "is negative"), (math.inf, "too large")]
)
@pytest.mark.parametrize("use", [load, grammar_texts, Grammar.productions])
def test_bad_weights_from_python(weight, cause, use):
    with pytest.raises(InputError, match=f"`S -> A`: .*{cause}"):
        Grammar({("S", ("B",)): 1.0, ("S", ("A",)): weight}, {("A", "a"): 1.0}, "S")
    grammar = Grammar({("S", ("A",)): 1.0}, {}, "S")
    grammar.lexicon["A", "a"] = weight
    with pytest.raises(InputError, match=f"`A -> 'a'`: .*{cause}"):
        use(grammar)


EXPRESSIONS = st.recursive(
    st.sampled_from([("A", "a"), ("'b'", "b")]),
    lambda inner: st.builds(
        lambda shape, one, other: tuple(s.format(x, y) for s, x, y in zip(shape, one, other)),
        st.sampled_from(
            [
                *[("{} {}", "{}{}"), ("({} | {})", "({}|{})"), ("({})", "({})?")],
                *[("[{}]", "({})?"), ("{{{}}}", "({})*"), ("({})+", "({})+")],
                *[("({} | {})*", "({}|{})*"), ("({} {})?", "({}{})?")],
            ]
        ),
        inner,
        inner,
    ),
    max_leaves=5,
)
STRINGS = [words for size in (1, 2, 3, 4) for words in itertools.product("ab", repeat=size)]


@given(EXPRESSIONS)
def test_repeated_parts_give_one_flat_tree_for_what_their_regex_matches(expression):
    typed, regex = expression
    grammar = read(f"S -> {typed} | 'b' A\nA -> 'a'")
    parser = parsers_of(grammar)["cyk"]
    for words in STRINGS:
        flat = "(S " + " ".join(words).replace("a", "(A a)") + ")"
        expected = [flat] if re.fullmatch(f"{regex}|ba", "".join(words)) else []
        assert answer(lambda w=words: [str(p.tree) for p in parser.parses(w, None)], []) == expected
    assert tabulate(grammar).grammar() == grammar
    sums = sums_by_parent(read(f"S -> {typed} [1]\nA -> 'a' [1]").productions())
    assert sums == pytest.approx(dict.fromkeys(sums, 1.0))


def test_no_command_shows_a_helper():
    grammar = read("NP -> (D) A* 'n' 'p'+ [1]\nD -> 'd' [1]\nA -> 'a' [1]")
    words, expected = list("daanpp"), "(NP (D d) (A a) (A a) n p p)"
    weight = math.log(language(grammar.productions(), "NP", 6)[tuple(words)])
    for parser in parsers_of(grammar).values():
        [found] = parser.parses(words, None)
        assert (str(found.tree), found.log_weight) == (expected, pytest.approx(weight))
    assert Scales(grammar, tabulate(grammar)).log_weight(found.tree) == pytest.approx(weight)
    [by_recall] = build(HeldGrammar(grammar), ParseOptions(decode="max-recall")).parses(words, 1)
    assert str(by_recall.tree) == expected
    rules = grammar.productions()
    trees = [tree for tree, _ in ranked_trees(rules, "NP", 5)]
    trees += map(tree_of, itertools.islice(derivations(rules, "NP", 9, seed=0), 20))
    assert {node.label for tree in trees for node in tree.nodes()} == {"NP", "D", "A"}
    assert read(notation_text(rules, "NP", True)) == grammar


@pytest.mark.parametrize("has_heading", [True, False])
@pytest.mark.parametrize("is_weighted", [True, False])
def test_what_nltk_prints(has_heading, is_weighted):
    tree = nltk.Tree.fromstring(
        r"""(S (NP (N it)) (, ,) (VP (V 's) (NP (PRP$ my) (# #) (CD 1\/2))) ('' "') (. .))"""
    )
    tree.collapse_unary(collapsePOS=True)
    tree.chomsky_normal_form(vertMarkov=1)
    start, rules = nltk.Nonterminal("S"), tree.productions()
    theirs = nltk.induce_pcfg(start, rules) if is_weighted else nltk.CFG(start, rules)
    text = str(theirs) if has_heading else "\n".join(map(str, theirs.productions()))
    [found] = load(read(text)).parses(tree.leaves())
    assert str(found.tree) == tree.pformat(margin=999)


def test_what_nltk_prints_for_features():
    text = "%start S\nN[NUM=sg] -> 'it'\nS -> N[NUM=?n] V[NUM=?n]\nV[NUM=sg] -> 'is'"
    printed = read_any_notation(Source.of_text(str(nltk.grammar.FeatureGrammar.fromstring(text))))
    assert printed[:2] == read_any_notation(Source.of_text(text))[:2]


NAMES = st.one_of(
    st.text(
        st.characters(exclude_categories=["Z", "Cc", "Cs"], exclude_characters="()"),
        min_size=1,
        max_size=3,
    ),
    st.lists(
        st.sampled_from([*"'\"#|[]{}*+?,.%\\/<>=λε1²é…", "->", "A", "0.5"]), min_size=1, max_size=3
    ).map("".join),
)


@given(
    st.lists(NAMES, min_size=1, max_size=6, unique=True), st.lists(NAMES, min_size=1, max_size=4)
)
def test_nltk_loads_the_export_of_any_labels(labels, words):
    productions = {(label, (Word(word),)): 0.1 for label in labels for word in words}
    productions[labels[0], (*labels, Word(words[0]))] = 0.25
    padded, _, _ = as_probabilities(productions)
    text = notation_text(padded, labels[0], True)
    assert len(nltk.PCFG.fromstring(text).productions()) == len(padded)
    assert useful(read(text).productions(), labels[0]) == productions


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("VP[NMU=sg] -> 'x'", "line 4 has the feature NMU; did you mean NUM"),
        ("VP[num=sg] -> 'x'", "did you mean NUM"),
        ("VP[NUM=sgg] -> 'x'", "NUM=sgg; did you mean sg"),
        ("VP[NUM=?n] -> VP[NUM=?m] 'x'", "line 4 uses ?n only once"),
        ("VP[NUM=pl, PER=3] -> 'x'", None),
        ("VP[NUM=?n] -> VP[NUM=?n] 'x' | 'y'", None),
    ],
)
def test_check_warns_of_slips_in_features(line, warning):
    text = f"S -> NP[NUM=?n] VP[NUM=?n]\nNP[NUM=sg] -> 'it'\nVP[NUM=sg] -> 'is'\n{line}"
    findings = feature_faults.findings(read_any_notation(Source.of_text(text)))
    found = [finding.text for finding in findings if finding.kind == "warning"]
    assert warning in found[0] if warning else not found


@pytest.mark.parametrize(
    ("first", "second", "is_pair"),
    [
        ("S -> A 1", "A a 1", True),
        ("S -> A", "A a 1", True),
        ("A a 1", "S -> A 1", True),
        ("S -> a | b", "a sentence", False),
        ("S → a 1.0", "a sentence", False),
        ("1 S a", "a sentence", False),
        ("<S> ::= a", "a sentence", False),
    ],
)
def test_content_tells_a_whole_grammar_from_half_of_one(tmp_path, first, second, is_pair):
    paths = [tmp_path / "one.txt", tmp_path / "other.txt"]
    for path, text in zip(paths, (first, second)):
        path.write_text(text)
    assert GrammarFiles(list(map(str, paths))).is_notation != is_pair

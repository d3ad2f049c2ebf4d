"""Feature grammars that are typed as path equations and lexical entries."""

import pytest

import pcfg_tool as pcfg
from in_process import call, written
from pcfg_tool import Grammar, InputError
from pcfg_tool import read_grammar as read

pytestmark = pytest.mark.filterwarnings("error")
WORDS = "\nNP -> 'it'\nVP -> 'is'\nPP -> 'up'\nV -> 'go'"


@pytest.mark.parametrize(
    "text",
    [
        *("S → NP VP\nNP NUM = VP NUM", "S → NP VP\n\n    <NP NUM> = <VP NUM> // agreement"),
        *(
            "S → NP VP <NP NUM> = <VP NUM>",
            "S → NP VP, NP NUM = VP NUM",
            "S → NP VP NP NUM = VP NUM",
        ),
        *(
            "S → NP VP\n⟨NP NUM⟩ = ⟨VP NUM⟩",
            "S → NP VP {<NP NUM>=<VP NUM>}",
            "S→NP VP\nNP.NUM=VP.NUM",
        ),
        *("Rule {sentence} S -> NP VP:\n <NP NUM> = <VP NUM>.", "s1 S→ NP VP\n\tNP NUM = VP NUM"),
        *("S → NP VP\n<1 NUM> = <2 NUM>", "S → NP VP where <NP NUM> = <VP NUM>"),
        *("S → NP VP (NP NUM = VP NUM)", "S → NP VP\n(NP NUM) = (VP NUM)"),
        *("S → NP VP [NP NUM = VP NUM]", "Rules:\nS → NP VP\n- <NP NUM> == <VP NUM>"),
        "Rule {a sentence}\n S → NP VP:\n <NP NUM> = <VP NUM>",
        "X0 → X1 X2\n<X0 cat> = S\n<X1 cat> = NP\n<X2 cat> = VP\n<X1 NUM> = <X2 NUM>",
    ],
)
def test_one_agreement_in_many_spellings(text):
    assert read(text + WORDS)[:2] == read("S -> NP[NUM=?n] VP[NUM=?n]" + WORDS)[:2]


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("S → NP VP\n<NP AGR NUM> = sg", "S -> NP[AGR=[NUM=sg]] VP"),
        ("S → NP VP\nNP AGR NUM = sg, NP AGR PER = 3", "S -> NP[AGR=[NUM=sg, PER=3]] VP"),
        ("S → NP VP  NP CASE = nom; VP AUX = +", "S -> NP[CASE=nom] VP[+AUX]"),
        ("S → NP VP <NP F> = a <VP F> = 'b'", "S -> NP[F=a] VP[F=b]"),
        ("S → NP[F=a] VP\n<NP AGR> = [NUM=sg]", "S -> NP[F=a, AGR=[NUM=sg]] VP"),
        ("NP_1 → NP_2 PP\n<NP_1 F> = <NP_2 F>", "NP[F=?f] -> NP[F=?f] PP"),
        ("NP1 → NP2 PP\nNP1 F = NP2 F", "NP[F=?f] -> NP[F=?f] PP"),
        ("NP → NP₁ PP\nNP F = NP₁ F", "NP[F=?f] -> NP[F=?f] PP"),
        ("VP → V NP NP\n<NP_2 F> = a", "VP -> V NP NP[F=a]"),
        ("N2 → N1\nN2 F = N1 F\nN1 → V\nS → N2", "N2[F=?f] -> N1[F=?f]\nN1 -> V\nS -> N2"),
        ("VP → V | V NP\n<V F> = a\n<NP F> = b", "VP -> V[F=a] | V[F=a] NP[F=b]"),
        ("VP → V\n<V F> = a\n | V NP\n<V F> = b", "VP -> V[F=a] | V[F=b] NP"),
        ("S → NP VP NP F = VP F NP G = a VP G = b", "S -> NP[F=?f, G=a] VP[F=?f, G=b]"),
        ("S → NP VP\nNP F = a and S TYPE = b", "S[TYPE=b] -> NP[F=a] VP"),
        ("VP → V (NP)\nNP F = V F", "VP -> V[F=?f] NP[F=?f] | V"),
        ("N → 'dog' | 'cat'\n<N NUM> = sg", "N[NUM=sg] -> 'dog' | 'cat'"),
    ],
)
def test_equations(text, same):
    assert read(text + WORDS).rules == read(same + WORDS).rules


@pytest.mark.parametrize(
    "entry",
    [
        "{word}\nform = {word}\ntype = N\nNUM = {number}",
        "{word}:\n  type = N\n  NUM = {number}\n",
        "form = {word}\ntype = N\nNUM = {number}",
        "Word {word}:\n  <cat> = N\n  <NUM> = {number}.",
        "{word}: cat = N, NUM = {number}",
        "{word}1\n<{word}1 form> = '{word}'\n<{word}1 type> = N\n{word}1 NUM = {number}",
    ],
)
@pytest.mark.parametrize("rule", ["", "NP → the N\n"])
def test_entries(entry, rule):
    entries = [entry.format(word="dog", number="sg"), entry.format(word="dogs", number="pl")]
    same = rule.replace("the", "'the'") + "N[NUM=sg] -> 'dog'\nN[NUM=pl] -> 'dogs'"
    assert read(rule + "\n".join(entries)).rules == read(same).rules


def test_form_may_be_a_feature():
    assert read("is\ncat = V\nform = finite").rules == read("V[form=finite] -> 'is'").rules


def test_bare_words_may_be_any_and_get_the_usual_warning():
    with pytest.warns(match="text:3: PP has no rule"):
        grammar = read("V → don't | Mr. | go\nV F = a\nS → V PP")
    assert grammar.rules == read("""V[F=a] -> "don't" | 'Mr.' | 'go'\nS -> V 'PP'""").rules
    assert read("New York\nform = New York\ntype = N").rules[0][1:] == ("New", "York")


def test_a_whole_exercise(tmp_path):
    rules = "S → NP VP\nNP NUM = VP NUM\nNP → the N\nNP NUM = N NUM\nVP → V\nVP NUM = V NUM\n"
    rows = [("dog", "N", "sg"), ("dogs", "N", "pl"), ("barks", "V", "sg")]
    text = rules + "".join(
        "\n{0}\nform = {0}\ntype = {1}\nNUM = {2}\n".format(*row) for row in rows
    )
    path = written(tmp_path, text)
    assert call("parse", "--count", path, stdin="the dog barks\nthe dogs barks").out == "1\n0\n"
    assert [" ".join(words) for words, _ in pcfg.generate(path, all=True)] == ["the dog barks"]
    assert call("check", path).out.endswith("no faults\n")
    slip = written(tmp_path, text.replace("NUM = pl", "NMU = pl"))
    assert "line 16 has the feature NMU" in call("check", slip).out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "S → NP VP\n<PP NUM> = sg",
            "text:2: .*does not have; a path begins with one of S, NP, VP",
        ),
        ("NP → NP PP\n<NP NUM> = sg", "text:2: .*call them NP_1 and NP_2"),
        ("S → NP\n<NP F> = a\n<NP F> = b", "text:3: .*contradicts"),
        ("S → NP\n<NP F> = a\n<NP F G> = b", "text:3: G is asked of the value a"),
        ("S → NP\n<NP F> = a\n<NP G = b", "text:3: expected a rule, a word or an equation"),
        ("dog\ntype = N\ncat\nNUM = sg", "text:3: this entry has no category"),
    ],
)
def test_faults_have_their_line(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "S -> id = E | E < E = E\nE -> a",
        "S -> T id , T id = num\nT -> int",
        "<set it> ::= <a name> = <a name>\n<a name> ::= x",
        "form = type 'x'\ntype = 'int'",
        "S -> A '=' A\nA = 'a'",
    ],
)
def test_an_equals_sign_may_be_a_word_or_an_arrow(text):
    assert isinstance(read(text), Grammar)

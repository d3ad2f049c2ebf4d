"""check, cnf, export and generate, and parse's options for hand-written grammars."""

import nltk
import pytest

from handwritten_support import GRAMMARS, PARADIGMS
from support import run, shell


@pytest.fixture
def on(tmp_path):
    """Run a command on a grammar's text."""

    def run_on(text, command, *options, **more):
        (tmp_path / "g.cfg").write_text(text)
        return run(command, "g.cfg", *options, cwd=tmp_path, **more)

    return run_on


def test_check_names_every_fault(on):
    text = """
        S -> S S [0.6] | Noun [0.2] | NOUN it [0.1] | Loop [0.05]
        Noun -> 'a' [0.5] | S [0.5]
        Loop -> 'a' Loop [1]
        Spare -> 'a' [1]
    """
    assert on(text, "check", status=1).out.splitlines() == [
        "undefined: NOUN has no rule, but `S -> NOUN it` uses it; did you mean Noun?",
        "undefined: it has no rule, but `S -> NOUN it` uses it; if it is a word, put it in quotes",
        "unreachable: no rules lead from S to Spare",
        "unproductive: no derivation from Loop ends in words alone",
        "weights: the rules of S sum to 0.95, not 1",
        "lost probability: a derivation from S never ends with probability 0.6319; "
        "give the recursive rules less weight",
        "cycle: S -> Noun -> S reads no word, so a sentence's trees may be endless",
        "left recursion: S -> S ... (also through Noun)",
        "not regular: Noun, S embed themselves, with words on both sides",
        "6 faults",
    ]


def test_check_passes_sound_grammars(on):
    hidden = on("S -> E S 'a' | 'a'\nE ->", "check").out.splitlines()
    assert [line.partition(":")[0] for line in hidden] == ["left recursion", "regular", "no faults"]
    assert on("S -> S S [0.5] | 'a' [0.5]", "check").out.endswith("no faults\n")
    for grammar in ("time", GRAMMARS / "english.pcfg", GRAMMARS / "agreement.fcfg"):
        assert run("check", grammar).out.endswith("no faults\n")


def test_check_knows_rising_cycles_and_features(on):
    assert "product above 1" in on("S -> A [2] | 'a' [1]\nA -> S [1]", "check", status=1).out
    found = on("S -> A[F=x] | A[F=y] | B\nA[F=x] -> 'a'", "check", status=1).out
    assert "undefined: B " in found
    assert "no phrases unify with the children of `S -> A[F=y]`" in found


def test_export_and_back(tmp_path):
    script = """
        echo '(ROOT (NP (PRP$ my) (N dog)) (V barks) (, ,)) (ROOT (V bark))' | pcfg_tool induce g
        pcfg_tool export g.rules g.lexicon > g.pcfg
        pcfg_tool export g.pcfg copy
        for part in rules lexicon words; do diff <(sort g.$part) <(sort copy.$part); done
    """
    assert shell(script, cwd=tmp_path).err == ""
    parser = nltk.ViterbiParser(nltk.PCFG.fromstring((tmp_path / "g.pcfg").read_text()))
    assert [tree.prob() for tree in parser.parse(["my", "dog", "barks", ","])] == [0.25]


def test_export_keeps_weights_and_brackets(on, tmp_path):
    text = "E -> '(' E ')' [0.25] | [0.5]"
    result = on(text, "export")
    assert "takes the rest for E" in result.err
    assert "E -> '(' E ')' [0.25]\n" in result.out
    nltk.PCFG.fromstring(result.out)
    assert "no empty rules" in on(text, "export", "out").err
    weights = [
        float(run("parse", "--probability", *files, stdin="( ( ) )", cwd=tmp_path).out)
        for files in (["g.cfg"], ["out.rules", "out.lexicon"])
    ]
    assert weights[1] == pytest.approx(weights[0])


def test_generate_repeats_for_a_seed_and_keeps_its_limits():
    english = GRAMMARS / "english.pcfg"
    one, same, other = (
        run("generate", english, "-n", 40, "--max-length", 6, "--seed", seed, env=env).out
        for seed, env in ((1, {"PYTHONHASHSEED": "1"}), (1, {"PYTHONHASHSEED": "2"}), (2, {}))
    )
    assert one == same != other
    assert [0 < len(line.split()) <= 6 for line in one.splitlines()] == [True] * 40
    assert run("parse", english, stdin=one).err == ""


@pytest.mark.parametrize("options", [(), ("--all", "-n", 10)])
def test_generated_trees_are_the_grammars(options):
    grammar = GRAMMARS / "agreement.fcfg"
    trees = run("generate", "--trees", *options, grammar).out.splitlines()
    scored = run("score", grammar, stdin="\n".join(line.split("\t")[-1] for line in trees))
    assert scored.out == "0.0\n" * 10


def test_a_finite_language_ends_despite_a_cycle(on):
    assert on("S -> A | 'a'\nA -> S | 'b'", "generate", "--all").out == "0.5\ta\n0.25\tb\n"


@pytest.mark.parametrize(
    ("text", "arguments", "status", "message"),
    [
        ("", ["check"], 1, "g.cfg: there are no rules"),
        ("S -> 'a'", ["cnf", "-i", "X"], 1, "name one with -i (likely: S)"),
        ("S -> S 'a'", ["generate"], 1, "derives no sentence"),
        ("S ->", ["cnf"], 1, "derives no words"),
        ("S -> 'a' S |", ["cnf"], 0, "the empty sentence is lost"),
        ("S -> S [1] | 'a' [0.5]", ["cnf"], 1, "no finite total weight"),
        ("S -> 'a' 'b'", ["generate", "--max-length", 1], 1, "shortest sentence has 2 words"),
        ("S -> 'a' [2]", ["generate", "--all"], 1, "at most 1"),
        ("S -> 'a'", ["export", "g.cfg"], 2, "goes to stdout"),
        ("S -> 'a'", ["parse", "-p", "earley", "-r", 3], 2, "-r does not go with -p earley"),
        ("S[F=x] -> 'a'", ["parse", "--probability"], 2, "has no weights"),
        ("S[F=x] -> 'a'", ["parse", "-p", "earley"], 0, "a parser of its own"),
        ("S[F=x] -> 'a'", ["parse", "-i", "S[F=y]"], 1, "S[F=y] has no rule"),
        ("S[F=x] -> 'a'", ["parse", "-i", "S[F"], 2, "-i takes a category"),
        ("S[F=[G=?f]] -> S[F=?f] | 'a'", ["cnf"], 1, "too many ways"),
    ],
)
def test_messages(on, text, arguments, status, message):
    assert message in on(text, *arguments, status=status).err


@pytest.mark.parametrize("command", ["compile", "outside", "info", "export", "cnf", "match"])
def test_other_commands_take_a_feature_grammar(command):
    script = f"pcfg_tool {command} {GRAMMARS}/agreement.fcfg <<< 'she sleeps' | wc -c"
    assert int(shell(script).out) > 0


@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_words_are_found_under_other_spellings_and_printed_as_typed(on, paradigm):
    text = "S -> 'café' N E [1] | N [0]\nN -> 'UNK' [0.5] | 'café' [0.5]\nE -> [1]"
    result = on(text, "parse", "-u", "-p", paradigm, stdin="cafe\u0301 tea\n\ncafé\n")
    assert result.out == "(S cafe\u0301 (N tea) (E (-NONE- *)))\n\n(NOPARSE café)\n"


def test_the_step_limit_ends_one_sentence_only(on):
    options = ("parse", "-p", "top-down", "--max-steps", 500)
    result = on("S -> S S | 'a'", *options, "--count", stdin="a " * 20 + "\na a a")
    assert result.out == "nan\n2\n"
    assert "stdin:1: no parse: gave up after 500 steps" in result.err
    result = on("S -> S S | 'a'", *options, "--all", stdin="a " * 12 + "\na")
    assert result.out.endswith("\n(S a)\n")
    assert "stdin:1: trees may be missing" in result.err


def test_earley_keeps_the_memory_limit(on):
    options = ("parse", "-p", "earley", "--max-memory", "100K", "--count")
    result = on("S -> S S | 'a'", *options, stdin="a " * 250 + "\na a a")
    assert result.out == "nan\n2\n"
    assert "--max-memory" in result.err


def test_backtracking_refuses_a_tree_too_deep_for_it(on):
    text = "".join(f"A{n} -> A{n + 1}\n" for n in range(6000)) + "A6000 -> 'a'"
    result = on(text, "parse", "-j", 1, "-p", "shift-reduce", stdin="a")
    assert result.out == "(NOPARSE a)\n"
    assert "5,000 levels" in result.err

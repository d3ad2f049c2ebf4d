"""Each function gives what its command prints."""

import inspect
import math
import pickle
import shutil

import pytest

import pcfg_tool as pcfg
from latent_support import PETS, trees_of
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.training.options import TrainOptions
from support import ROOT, run

GRAMMARS = ROOT / "data" / "grammars"
SUSHI = GRAMMARS / "sushi.pcfg"
TREE = "(ROOT (S (NP (DT the) (NN dog)) (VP (VBZ has) (VP (VBN barked)))))"
# The best tree begins with the lighter of two tags, and two others share a phrase.
CLOSE_CALL = """
S -> A Y [.4] | X C [.3] | X D [.3]
Y -> B C [1]
X -> E B [1]
A -> 'a' [.9] | 'z' [.1]
E -> 'a' [1]
B -> 'b' [1]
C -> 'c' [1]
D -> 'c' [1]
"""


def lines(results):
    return "".join(f"{result}\n" for result in results)


def test_every_option_of_a_command_is_a_keyword():
    about_output = {"kbest", "all", "count", "probability", "stats", "trace_columns", "warn", "say"}
    assert set(ParseOptions._fields) - about_output <= set(inspect.signature(pcfg.load).parameters)
    assert set(TrainOptions._fields) <= set(inspect.signature(pcfg.train).parameters)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"rank_beam": 1}, "-r 1"),
        ({"threshold_beam": 0.95}, "-t 0.95"),
        ({"decode": "max-recall"}, "--decode max-recall"),
        ({"start": "Y"}, "-i Y"),
        ({"paradigm": "top-down", "max_steps": 2}, "-p top-down --max-steps 2"),
        ({"max_length": 2}, "--max-length 2"),
        ({"max_memory": 1}, "--max-memory 1B"),
    ],
)
def test_an_option_of_load_has_its_flags_effect(tmp_path, options, flags):
    (path := tmp_path / "g.pcfg").write_text(CLOSE_CALL)
    grammar = pcfg.read_grammar(CLOSE_CALL)
    parser = pickle.loads(pickle.dumps(pcfg.load(grammar, **options)))
    found = lines(pcfg.parse(parser, ["a b c"]))
    assert found == run("parse", path, *flags.split(), stdin="a b c").out
    assert found != lines(pcfg.parse(pcfg.load(grammar), ["a b c"]))


def test_a_pickled_parser_needs_none_of_its_files(tmp_path, capsys):
    (tmp_path / "g.pcfg").write_text(CLOSE_CALL)
    (tmp_path / "g.outside").write_text(run("outside", tmp_path / "g.pcfg").out)
    traced = run("parse", "g.pcfg", "-a", "g.outside", "--trace", stdin="a b c", cwd=tmp_path)
    sent = pickle.dumps(pcfg.load(tmp_path / "g.pcfg", astar=tmp_path / "g.outside", trace=True))
    shutil.rmtree(tmp_path)
    parser = pickle.loads(sent)
    assert (lines(pcfg.parse(parser, ["a b c"])), capsys.readouterr().out) == traced[:2]
    assert parser.log_probability("a b c") == pytest.approx(math.log(0.96))


def test_train_gives_the_commands_bytes_and_a_model_travels(tmp_path):
    (tmp_path / "dev").write_text(PETS)
    run(
        *["train", "m", "--rounds", "1", "--grammars", "1", "--seed", "3", "--dev", "dev"],
        stdin=PETS,
        cwd=tmp_path,
    )
    model = pcfg.train(trees_of(PETS), rounds=1, grammars=1, seed=3, dev=iter(trees_of(PETS)))
    pcfg.save(model, tmp_path / "ours")
    assert (tmp_path / "ours").read_bytes() == (tmp_path / "m").read_bytes()
    sent = pickle.loads(pickle.dumps(pcfg.load(tmp_path / "m", tagged=True)))
    assert sent.parses("x/V y/D") == pcfg.load(model, tagged=True).parses("x/V y/D")
    assert sent.parses("x/V y/D")[0].tree.tagged() == [("x", "V"), ("y", "D")]
    for method in (sent.count, sent.log_probability):
        with pytest.raises(ValueError, match="trained model"):
            method("x")


@pytest.mark.parametrize("paradigm", ["cyk", "deductive", "earley", "top-down", "shift-reduce"])
def test_sums_over_a_sentences_trees(paradigm):
    parser = pcfg.load(pcfg.read_grammar(CLOSE_CALL), paradigm=paradigm, max_length=3)
    assert [parser.count(words) for words in ("a b c", "z b c", "c", "new")] == [3, 1, 0, 0]
    totals = [math.exp(parser.log_probability(words)) for words in ("a b c", "z b c", "c")]
    assert totals == pytest.approx([0.96, 0.04, 0])
    with pytest.raises(pcfg.NoParse, match="max_length="):
        parser.count("a b c c")


def test_sums_beside_another_decoder_and_with_features():
    parser = pcfg.load(pcfg.read_grammar(CLOSE_CALL), decode="max-recall")
    assert parser.count("a b c") == 3 and parser.log_probability("a b c") < 0
    text = "S -> N[n=?n] V[n=?n]\nN[n=sg] -> 'it'\nV[n=sg] -> 'is'\nV[n=pl] -> 'are'"
    parser = pickle.loads(pickle.dumps(pcfg.load(pcfg.read_grammar(text))))
    assert (parser.count("it is"), parser.count("it are")) == (1, 0)
    assert list(pcfg.generate(pcfg.read_grammar(text), 1)) == [["it", "is"]]
    with pytest.raises(ValueError, match="no weights"):
        parser.log_probability("it is")


@pytest.mark.parametrize("format", ["text", "brackets", "svg", "latex", "json"])
def test_draw(format):
    printed = run("draw", "--format", format, stdin=TREE).out
    assert pcfg.draw(pcfg.read_tree(TREE), format=format) + "\n" == printed


@pytest.mark.parametrize("heads", ["content", "syntactic"])
def test_dependencies(heads):
    tokens = pcfg.dependencies(pcfg.read_tree(TREE), heads=heads)
    conllu = run("deps", "--heads", heads, stdin=TREE).out
    rows = [line.split("\t") for line in conllu.splitlines() if "\t" in line]
    assert tokens == [(row[1], int(row[6]), row[7], row[3], row[4]) for row in rows]
    assert pcfg.draw(tokens, ascii=True) + "\n" == run("draw", "--ascii", stdin=conllu).out


def test_tokenise():
    text = "\ufeffOne (1). Two\rthree\r\n\nfour"
    found = pcfg.tokenise(text, lines=True)
    assert lines(map(" ".join, found)) == run("tokenise", "--lines", stdin=text).out
    assert pcfg.tokenise(["It is", "so.\n", "Yes."]) == [["It", "is", "so", "."], ["Yes", "."]]


def test_generate_and_score():
    trees = list(pcfg.generate(SUSHI, 4, seed=5, trees=True, max_length=6))
    flags = ["-n", "4", "--seed", "5", "--trees", "--max-length", "6"]
    assert lines(trees) == run("generate", SUSHI, *flags).out
    assert lines(pcfg.score(SUSHI, trees)) == run("score", SUSHI, stdin=lines(trees)).out
    with pytest.warns(UserWarning, match="lacks the rule X"):
        assert list(pcfg.score(SUSHI, [pcfg.Tree("X", "y")])) == [-math.inf]
    grammar = pcfg.Grammar({}, {("X", "UNK"): 1})
    assert list(pcfg.score(grammar, [pcfg.Tree("X", "y")], unknown="unk")) == [0]


def test_match():
    grammar = pcfg.read_grammar("S -> /[0-9]+/ 'km'", patterns=True)
    found = pcfg.match(grammar, ["or 5 KM", ["no"]], ignore_case=True, trees=True)
    assert list(found) == [[(1, 3, ["5", "KM"], pcfg.Tree("S", ["5", "KM"]))], []]
    assert list(pcfg.match(grammar, ["5 KM"])) == [[]]
    with pytest.warns(UserWarning, match="max_length="):
        list(pcfg.match(GRAMMARS / "anbn.cfg", ["a a a b b b"], max_length=2))

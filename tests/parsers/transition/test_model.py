"""Training a transition model, its file, and the commands that take it."""

from pathlib import Path

import msgspec
import pytest

import pcfg_tool as pcfg
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.transition.model import model_bytes, read_model
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.training.transition import run as training
from pcfg_tool.trees.transitions import Action
from support import ROOT, run

VERSION_1 = Path(__file__).with_name("version-1.model")
SAMPLE = list(pcfg.read_trees(ROOT / "data" / "sample.mrg"))
SENTENCE = "dogs chase old cats"
TREE = "(ROOT (S (NP (N dogs)) (VP (V chase) (NP (A old) (N cats)))))"


def test_it_learns_to_parse_sentences_that_it_has_not_seen():
    train, test = [t for n, t in enumerate(SAMPLE) if n % 5], SAMPLE[::5]
    designs = [
        design._replace(epochs=45, state=32, embedding=32) for design in training.designs_for(1000)
    ]
    model = pcfg.Model(training.train(train, TrainOptions(), Monitor(), designs))
    for fast in (False, True):
        parsed = pcfg.parse(pcfg.load(model, fast=fast), [tree.words() for tree in test])
        assert pcfg.evaluate(test, parsed).f1 > 60


def test_the_seed_alone_decides_the_model(tmp_path):
    raw = "( (S (NP-SBJ (-NONE- *)) (VP (V go) (NP-TMP (N today)))))\n(S (V stop) !)\n"
    (gold := tmp_path / "gold").write_text(raw)
    done = run("train", "--kind", "transition", "-j2", "--dev", gold, tmp_path / "m", gold)
    assert "dev F1 " in done.err
    same, other = (pcfg.train(pcfg.read_trees(gold), kind="transition", seed=s) for s in (0, 1))
    assert same.content == (tmp_path / "m").read_bytes() != other.content
    assert "phrases: NP ROOT S VP" in " ".join(run("info", tmp_path / "m").out.split())


@pytest.mark.parametrize(("fast", "log_weight"), [(False, -0.8373), (True, -0.5148)])
def test_version_1_opens(fast, log_weight):
    parser = pcfg.load(VERSION_1, fast=fast)
    assert str(parser.parses(SENTENCE)[0].tree) == TREE
    (doubtful,) = parser.parses("The hats bark 12 times !")
    assert doubtful.log_weight == pytest.approx(log_weight, abs=1e-3)


def test_version_2_opens_and_is_still_the_format():
    path = VERSION_1.with_stem("version-2")
    assert model_bytes(read_model(Stored(Source(path)))) == path.read_bytes()
    assert pcfg.load(path).parses("the dog sleeps")[0].tree.words() == ["the", "dog", "sleeps"]


def test_further_trees_are_distinct_and_in_order():
    parses = pcfg.load(VERSION_1).parses(SENTENCE, 20)
    weights = [parse.log_weight for parse in parses]
    assert 5 < len(parses) == len({parse.tree for parse in parses}) <= 20
    assert weights == sorted(weights, reverse=True)
    assert len(pcfg.load(VERSION_1).parses(SENTENCE, 3)) == 3


def test_every_sentence_gets_a_tree():
    lines = ["dogs", "? ж ?", " ".join([SENTENCE] * 500)]
    for options in [], ["--fast"]:
        out = run("parse", "-j2", *options, VERSION_1, stdin="\n".join(lines)).out
        trees = [pcfg.read_tree(line) for line in out.splitlines()]
        assert [(t.label, " ".join(t.words())) for t in trees] == [("ROOT", s) for s in lines]
    assert pcfg.load(VERSION_1).parses(lines[-1])
    for limit in {"max_length": 250}, {"max_memory": 1000}:
        with pytest.raises(pcfg.NoParse, match=next(iter(limit))):
            pcfg.load(VERSION_1, **limit).parses(lines[-1])


def test_given_tags_are_kept():
    (best,) = pcfg.load(VERSION_1, tagged=True).parses("dogs/V chase/N")
    assert best.tree.tagged() == [("dogs", "V"), ("chase", "N")]


def test_the_trace_shows_stack_input_and_action():
    assert run("parse", "--trace", VERSION_1, stdin="dogs bark").err.splitlines() == [
        "stack |     input | action",
        "      | dogs bark | shift NP",
        "NP    |      bark | shift VP",
        "NP VP |           | reduce S ROOT",
        "ROOT  |           | accept",
    ]


def test_options_that_do_not_fit_get_a_message(tmp_path):
    for *arguments, message in [
        ("train", "--kind", "transition", "--best", "m", "--best does not go with"),
        ("parse", "--probability", VERSION_1, "a model of the transition kind"),
        ("parse", "--fast", "-k2", VERSION_1, "-k does not go with --fast"),
    ]:
        assert message in run(*arguments, stdin=TREE, cwd=tmp_path, status=2).err


@pytest.mark.parametrize("part", ["tags", "features", "actions", "root"])
def test_a_model_that_makes_no_sense_is_called_damaged(part):
    model = read_model(Stored(Source(VERSION_1)))
    rootless = [Action(a.move) if a.labels[-1:] == ("ROOT",) else a for a in model.actions]
    change = {"actions": rootless} if part == "root" else {part: getattr(model, part)[1:]}
    with pytest.raises(pcfg.InputError, match="damaged"):
        pcfg.load(pcfg.Model(model_bytes(msgspec.structs.replace(model, **change))))

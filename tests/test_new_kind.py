"""A kind of model takes two folders and a line in a table, as docs/architecture.md says."""

import pickle

import pytest

import pcfg_tool as pcfg
from pcfg_tool import kinds, parsers, training

TRAINING = """
from pcfg_tool.files.stored import pack
from pcfg_tool.parsers.flat.kind import Flat

def train(trees, options, monitor):
    return pack("flat model", 1, Flat({w: tag for tree in trees for w, tag in tree.tagged()}))
"""
PARSING = """
import msgspec
from pcfg_tool.parsers.base import Parse
from pcfg_tool.trees import Tree

class Flat(msgspec.Struct):
    tags: dict[str, str]

    def parses(self, words, count=1):
        yield Parse(Tree("ROOT", [Tree(self.tags.get(word, "X"), word) for word in words]), 0)

def build(stored, options):
    return stored.body("flat model", 1, Flat)

def facts(stored):
    return {"words": len(build(stored, None).tags)}
"""
KIND = kinds.Kind("flat", "flat model", "", "")


def test_a_flat_parser_is_trained_saved_loaded_and_sent(tmp_path, monkeypatch):
    for package, name, text in [(training, "run.py", TRAINING), (parsers, "kind.py", PARSING)]:
        folder = tmp_path / package.__name__
        (folder / "flat").mkdir(parents=True)
        (folder / "flat" / name).write_text(text)
        monkeypatch.setattr(package, "__path__", [*package.__path__, str(folder)])
    monkeypatch.setitem(kinds.KINDS, KIND.name, KIND)
    monkeypatch.setitem(kinds.STORED_KINDS, KIND.stored_as, KIND)

    trees = [pcfg.read_tree("(S (NP (N dogs)) (V bark))")]
    pcfg.save(pcfg.train(trees, kind="flat"), tmp_path / "m")
    parser = pickle.loads(pickle.dumps(pcfg.load(tmp_path / "m")))
    assert str(parser.parses("cats bark")[0].tree) == "(ROOT (X cats) (V bark))"
    with pytest.raises(ValueError, match="rounds= does not go with kind='flat'"):
        pcfg.train(trees, 2, kind="flat")
    with pytest.raises(ValueError, match="fast= does not go with a model of the flat kind"):
        pcfg.load(tmp_path / "m", fast=True)

"""Put function tags on a finished tree, by the networks' head for them."""

from collections.abc import Sequence

import numpy as np

from pcfg_tool.neural.heads.functions import Functions
from pcfg_tool.neural.heads.targets_kernel import in_context
from pcfg_tool.neural.network import NONE, Network
from pcfg_tool.neural.tensor import Tape, Tensor
from pcfg_tool.neural.weights import Weights, unpacked
from pcfg_tool.neural.words import numbered
from pcfg_tool.parsers.base import Posteriors
from pcfg_tool.parsers.span.evidence import Sentence
from pcfg_tool.parsers.span.model import Model
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import bare_label

HEAD = Functions()


class Labeller:
    """Threads may share one."""

    def __init__(self, model: Model, networks: Sequence[Network]) -> None:
        """Raise ValueError if the head does not fit the networks."""
        counts = model.counts
        if not all(map(counts.get, HEAD.classes)) or not all(
            HEAD.fits(n, counts) for n in networks
        ):
            raise ValueError("the head for functions does not fit")
        self._functions = model.classes["functions"]
        self._contexts = numbered(model.classes["contexts"])
        self._weights = [
            {
                name: Weights(unpacked(network.heads[HEAD.name][name]), shape, parts=0)
                for name, shape in HEAD.shapes_in(network, counts).items()
            }
            for network in networks
        ]

    def labelled(self, tree: Tree, sentence: Sentence) -> Tree:
        """The tree with each phrase's likeliest function tags."""
        if not (inputs := [target for _, target in in_context(tree)]):
            return tree
        spans = np.array([target[:2] for target in inputs])
        contexts = np.array([[self._contexts.get(name, NONE) for name in t[2:]] for t in inputs])
        tape, scores = Tape(spans[:0]), np.zeros((len(inputs), len(self._functions)), np.float32)
        for states, weights in zip(sentence.scores.states, self._weights):
            hidden = HEAD.hidden(Tensor(tape, np.asarray(states)), weights, spans, contexts)
            scores += hidden.times(weights["functions"]).values[:, : len(self._functions)]
        tape.steps.clear()
        chosen = scores.argmax(axis=1).tolist()
        done: list[Tree] = []
        for node in reversed(tree.nodes()):
            if not node.is_preterminal:
                label = node.label + self._functions[chosen.pop()]
                node = Tree(label, [done.pop() for _ in node.children])
            done.append(node)
        return done[0]

    def posteriors(self, bare: Posteriors, trees: Sequence[Tree]) -> Posteriors:
        """Each labelled phrase of some trees is as likely as it is without its function tags."""
        return {
            (node.label, start, end): bare.get((bare_label(node.label), start, end), 0)
            for tree in trees
            for node, start, end in tree.spans()
            if not node.is_preterminal
        }

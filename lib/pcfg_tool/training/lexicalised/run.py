"""Train a lexicalised model. That is counting alone: the parser smooths as it opens the file."""

import zlib
from array import array
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.errors import InputError
from pcfg_tool.parsers.lexicalised.model import (
    LEFT,
    MOST_SYMBOLS,
    NONE,
    RIGHT,
    Backoff,
    Model,
    model_bytes,
)
from pcfg_tool.parsers.lexicalised.parser import LexicalisedParser
from pcfg_tool.training import gold
from pcfg_tool.training.lexicalised.events import Fields, Rule, Tally, partial, verbs
from pcfg_tool.training.lexicalised.nodes import (
    PARTIAL,
    PHRASE,
    TAG,
    Node,
    Symbol,
    nodes_of,
)
from pcfg_tool.training.lexicalised.words import count_words, spelled
from pcfg_tool.training.options import Monitor, Tick, TrainOptions
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import bare_tag

GLUE_WEIGHT = 1e-9  # so that glue wins only where the real rules have nothing to offer
BACKOFFS = {
    "head": Backoff(["parent tag word", "parent tag", "parent"], discount=0, diversity=6),
    "label": Backoff(
        [
            "parent side previous head distance tag word",
            "parent side previous head distance tag",
            "parent side previous head distance",
            "parent side previous head",
            "parent side previous",
            "parent side",
        ],
        discount=0,
        diversity=6,
    ),
    "its_tag": Backoff(
        [
            "label parent side previous head tag word",
            "label parent side previous head tag",
            "label parent side previous head",
            "label parent side",
            "label",
        ],
        discount=0.75,
        diversity=1,
        novel=True,
    ),
    "its_word": Backoff(
        [
            "its_tag label parent side head tag word",
            "its_tag label parent side head tag",
            "its_tag label parent side",
        ],
        discount=0.7,
        diversity=6,
    ),
}


class Symbols(NamedTuple):
    """A treebank's symbols."""

    numbers: dict[Symbol, int]
    wholes: dict[Symbol, Symbol]  # for each partial symbol
    root: Symbol
    first_tag: int


def train(trees: Iterable[Tree], options: TrainOptions, monitor: Monitor) -> bytes:
    """The model's file."""
    bank = list(gold.cleaned(trees, keeps_functions=True))
    if not bank:
        raise InputError("there were no trees to train on")
    with monitor.progress(2 * len(bank)) as tick:
        model = counted(bank, options.heads or HeadRules.load("syntactic"), tick)
    if options.dev:
        monitor.say(f"F1 {gold.f1(LexicalisedParser(model), options.dev, options.jobs):.2f}")
    return model_bytes(model)


def counted(trees: Sequence[Tree], head_rules: HeadRules, tick: Tick) -> Model:
    """The model of some clean trees. It ticks twice for each."""
    bank = []
    for tree in trees:
        bank.append(nodes_of(tree, head_rules))
        tick()
    numbers, wholes, root, first_tag = numbered_symbols(bank)
    sentences = spelled([tree.words() for tree in trees])
    tags = [[numbers[Symbol(TAG, bare_tag(tag))] for _, tag in tree.tagged()] for tree in trees]
    words = count_words(sentences, tags)
    word_numbers, tally = {word: at for at, word in enumerate(words.counts)}, Tally(numbers)
    for nodes, sentence in zip(bank, sentences):
        tally.add(nodes, [word_numbers[word] for word in sentence])
        tick()

    seen = Counter(node.symbol for nodes in bank for node in nodes)
    shares = {numbers[symbol]: times / seen.total() for symbol, times in seen.items()}
    glue = _glue(numbers[root], numbers[_glue_symbol(root)], shares, first_tag)
    weights = glue | _frequencies(tally.rules)
    rules = sorted(weights)
    return Model(
        trees=len(trees),
        head_rules=head_rules.name,
        root=root.label,
        labels=[symbol.label if symbol.kind in (PHRASE, TAG) else "" for symbol in numbers],
        first_tag=first_tag,
        wholes=[numbers[wholes.get(symbol, symbol)] for symbol in numbers],
        verbs=verbs(numbers),
        rules=memoryview(array("i", [at for rule in rules for at in rule[:3]])).cast("B"),
        weights=memoryview(array("f", map(weights.__getitem__, rules))).cast("B"),
        sides=bytes(rule[3] for rule in rules),
        between={at: list(rule[4]) for at, rule in enumerate(rules) if rule[4]},
        words=words,
        backoffs=BACKOFFS,
        heads=_packed(tally.heads),
        stops=_packed(tally.stops),
        modifiers=_packed(tally.modifiers),
    )


def numbered_symbols(bank: Sequence[Sequence[Node]]) -> Symbols:
    """The symbols of the trees, and the partial phrases that their rules need."""
    root = _usual_root(Counter(nodes[-2].symbol for nodes in bank))
    wide = {node.symbol for nodes in bank for node in nodes if len(node.children) > 2}
    wholes = {partial(whole, side): whole for whole in wide for side in (LEFT, RIGHT)}
    wholes[_glue_symbol(root)] = root
    symbols = sorted({node.symbol for nodes in bank for node in nodes} | {*wholes, root})
    first_tag = sum(symbol.kind != TAG for symbol in symbols)
    if first_tag > MOST_SYMBOLS:
        raise InputError(f"a lexicalised model may have at most {MOST_SYMBOLS // 3:,} labels")
    return Symbols({symbol: at for at, symbol in enumerate(symbols)}, wholes, root, first_tag)


def _glue_symbol(root: Symbol) -> Symbol:
    return Symbol(PARTIAL, root.label, "glue")


def _usual_root(roots: Counter[Symbol]) -> Symbol:
    """The commonest phrase at the top of a tree."""
    phrases = (symbol for symbol, _ in roots.most_common() if symbol.kind == PHRASE)
    return next(phrases, Symbol(PHRASE, "ROOT"))


def _frequencies(rules: Counter[Rule]) -> dict[Rule, float]:
    totals: Counter[int] = Counter()
    for rule, times in rules.items():
        totals[rule[0]] += times
    return {rule: times / totals[rule[0]] for rule, times in rules.items()}


def _glue(root: int, glue: int, shares: Mapping[int, float], first_tag: int) -> dict[Rule, float]:
    """Rules that join any phrases and tags under the root, so that every sentence has a tree."""
    rules: dict[Rule, float] = {(0, NONE, root, RIGHT, ()): 1e-3}
    for symbol, share in shares.items():
        if symbol not in (0, root):
            rules[glue, NONE, symbol, RIGHT, ()] = rules[glue, glue, symbol, RIGHT, ()] = share
            rules[root, glue, symbol, RIGHT, ()] = GLUE_WEIGHT * share
        if symbol >= first_tag:
            rules[0, NONE, symbol, RIGHT, (root,)] = GLUE_WEIGHT
    return rules


def _packed(events: Counter[Fields]) -> bytes:
    rows = array("i")
    for fields in sorted(events):
        rows.extend((*fields, events[fields]))
    return zlib.compress(rows, 3)

"""NLTK runs in the same run, and only its parsing is timed, without reading the grammar: for ATIS,
LeftCornerChartParser builds the 98 charts; for the feature grammar, FeatureChartParser builds the
charts, and its trees are counted afterwards. Our side is the whole process, on one thread.

The large plain grammars are random, with up to six children to a rule and some unary rules. The
feature grammar is synthetic: `data/grammars/english.pcfg` with 14 features to a category, some of
them nested, each rule in eight classes with and without a gap, and each word in five spellings.
"""

import random
import time
from itertools import islice

import nltk

from bench.harness import Row
from handwritten_support import GRAMMARS, read
from pcfg_tool.grammar.analysis.sampling import derivations, words_of
from pcfg_tool.grammar.rules import Word

TITLE = "Hand-written grammars"
ORDER = 60
CLASSES, SPELLINGS, FLAGS = 8, 5, "ABCDEFGHIJ"


def rows(bench):
    yield from large_grammar_rows(bench)
    yield feature_row(bench)
    yield from atis_rows(bench)


def atis_rows(bench):
    grammar = bench.data("grammars/atis.cfg")
    lines = bench.data("grammars/atis_sentences.txt").read_text("latin-1").splitlines()
    counts, sentences = zip(*(line.split(" : ") for line in lines if line[:1].isdigit()))
    (bench.folder / "atis.txt").write_text("\n".join(sentences))
    parser = nltk.LeftCornerChartParser(
        nltk.CFG.fromstring(grammar.read_text("latin-1")), max_time=None
    )
    began = time.process_time()
    for sentence in sentences:
        try:
            parser.chart_parse(sentence.split())
        except ValueError:  # an unknown word
            continue
    theirs = time.process_time() - began
    for options, factor in (("--count", 50), ("-p earley --count", 20), ("-p earley", 20)):
        command = f"pcfg_tool parse -j 1 {options} '{grammar}' < atis.txt > out 2> hints"
        ours = bench.run(command, repeat=5).cpu
        measured, is_met = beside_nltk(ours, theirs), theirs / ours >= factor
        if "--count" in options:
            right = sum(map(str.__eq__, bench.read("out").split(), counts))
            measured += f"; {right} of {len(counts)} counts right"
            is_met &= right == len(counts)
        yield Row(f"ATIS, `parse {options}`", measured, f"{factor} times as fast", is_met)


def large_grammar_rows(bench):
    for size in (30_000, 120_000):
        (bench.folder / "large.cfg").write_text(large_grammar(size))
        for work, command in (
            ("read and convert, then parse", "echo w1 w2 w3 | pcfg_tool parse -q large.cfg"),
            ("`cnf`", "pcfg_tool cnf large.cfg"),
        ):
            cost = bench.run(f"{command} > out", repeat=3)
            target = ("about 1 s", cost.cpu <= 1.5) if size == 30_000 else ()
            yield Row(f"{size:,} rules, {work}", f"{cost.cpu:.2f} s", *target)


def feature_row(bench):
    text, sentences = wide_feature_grammar()
    (bench.folder / "wide.fcfg").write_text(text)
    (bench.folder / "wide.txt").write_text("\n".join(map(" ".join, sentences)))
    ours = bench.run("pcfg_tool parse -q -j 1 --count wide.fcfg < wide.txt > out", repeat=3).cpu
    grammar = nltk.grammar.FeatureGrammar.fromstring(text)
    parser, began = nltk.FeatureChartParser(grammar, max_time=None), time.process_time()
    charts = list(map(parser.chart_parse, sentences))
    theirs = time.process_time() - began
    counts = [str(len(list(chart.parses(grammar.start())))) for chart in charts]
    is_same = bench.read("out").split() == counts
    return Row(
        f"{len(grammar.productions()):,} feature rules, {len(sentences)} sentences",
        f"{beside_nltk(ours, theirs)}; {'the same' if is_same else 'other'} counts",
        "faster than NLTK",
        is_same and ours < theirs,
    )


def beside_nltk(ours, theirs):
    return f"{ours:.2f} s, NLTK {theirs:.1f} s: {theirs / ours:.0f} times as fast"


def large_grammar(size):
    chance = random.Random(1)
    phrases, tags = [f"P{n}" for n in range(size // 30)], [f"T{n}" for n in range(size // 30)]
    labels = phrases + tags
    lines = [f"{phrase} -> {chance.choice(tags)}" for phrase in phrases]
    lines += [f"{tags[n % len(tags)]} -> 'w{n}'" for n in range(size // 4)]
    while len(lines) < size:
        children = chance.choices(labels, k=chance.randint(2, 6))
        lines.append(f"{chance.choice(phrases)} -> {' '.join(children)}")
    return "\n".join(lines)


def wide_feature_grammar():
    chance = random.Random(1)
    english = read((GRAMMARS / "english.pcfg").read_text())
    shared = ", ".join(f"{flag}=?{flag}" for flag in FLAGS) + ", AGR=[NUM=?n, PER=?p]"
    lines = ["%start ROOT", "NP/NP ->"]
    for (parent, children), kind in ((r, k) for r in english.rules for k in range(CLASSES)):
        spelled = [repr(child.text) if isinstance(child, Word) else child for child in children]
        places = [place for place, child in enumerate(children) if isinstance(child, str)]
        spelled[places[0]] += f"[CLASS={kind}, {shared}]"
        rule = f"{parent}[CLASS={(kind + 1) % CLASSES}, {shared}]"
        lines.append(f"{rule} -> {' '.join(spelled)}")
        spelled[places[-1]] += "/?gap"
        lines.append(f"{rule}/?gap -> {' '.join(spelled)}")
    for (tag, word), ending in ((e, "+" * n) for e in english.lexicon for n in range(SPELLINGS)):
        flags = ", ".join(chance.choice("+-") + flag for flag in FLAGS)
        agreement = f"AGR=[NUM={chance.choice(['sg', 'pl'])}, PER={chance.randint(1, 3)}]"
        features = f"CLASS={chance.randrange(CLASSES)}, {flags}, {agreement}"
        lines.append(f"{tag}[{features}] -> '{word}{ending}'")
    drawn = map(words_of, derivations(english.productions(), "ROOT", 15, seed=1))
    return "\n".join(lines), list(islice((words for words in drawn if len(words) > 7), 10))

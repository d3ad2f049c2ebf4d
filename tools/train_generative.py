"""Estimate the grammar of `surprisal`: `train_generative.py GRAMMAR TREES... [--text FILE]...`.

A phrase's label tells its parent, and a clause's its verb's form. Its children are a Markov chain,
and each state is mixed with one that knows less (Witten and Bell 1991), by way of a unary rule.
A tag's words come by Bayes' rule: the trees give P(tag | word), and the far larger text P(word).
"""

import argparse
import re
from collections import Counter, defaultdict
from itertools import pairwise

import pcfg_tool as pcfg
from pcfg_tool import Tree
from pcfg_tool.files.atomic import write_files
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.formats.compiled import compiled_bytes
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.parsers.lexicalised.lexicon import classes
from pcfg_tool.trees.sentences import escape
from pcfg_tool.trees.unknown import signature

FORMS = {"VBD": "fin", "VBZ": "fin", "VBP": "fin", "MD": "fin", "VB": "VB", "TO": "TO"}
FORMS |= {"VBG": "VBG", "VBN": "VBN"}
BE = {"be", "is", "are", "am", "was", "were", "been", "being", "'s", "'re", "'m"}
HAVE = {"have", "has", "had", "having", "'ve"}
OPEN_TAGS = re.compile(r"(NN|NNS|NNPS?|JJ[RS]?|RB|VB[DGNPZ]?|CD|FW|UH|SYM)$")
FIRST = "1st-"  # marks the symbols that begin a sentence, which has habits of its own, and capitals
TREE_WEIGHT = 3  # a word in the trees counts this often, as they are the more varied text
LEAST_COUNT = 4  # by that measure; a rarer word is known by its signature alone
# The least share of a word's tags for one that the trees never give it: if they give it one of the
# same family, as VBD is for VBN, or none at all; and otherwise.
LEAST_SHARE, LEAST_ODD_SHARE = 0.01, 0.08
LEAST_STATE_COUNT = 20
AS_LATER = 0.03  # the chance that a first word is drawn like any other
AS_LIST = 1e-5  # the chance that a sentence is a mere row of words

Table = defaultdict[object, Counter]


def marked(node: Tree, parent: str = "", is_first: bool = True) -> Tree:
    """With the marks that the grammar's symbols have."""
    label = node.label
    if node.is_preterminal:
        word = node.children[0].lower().replace("’", "'")
        if label.startswith("VB") and word in BE | HAVE:
            label += "-be" if word in BE else "-have"
        elif label in ("IN", "TO"):
            label += "-clause" * (parent == "SBAR") + "-verb" * (parent == "VP")
        elif label == "DT" and parent == "":
            label += "-alone"
        return Tree(FIRST * is_first + label, node.children)
    is_alone = label == "NP" and len(node.children) == 1
    children = [
        marked(child, "" if is_alone and child.is_preterminal else label, is_first and not at)
        for at, child in enumerate(node)
    ]
    marks = [parent] * bool(parent)
    if label in ("VP", "S"):
        marks += [form for child in children if (form := verb_form(child))][:1]
    elif label == "NP":
        is_base = all(child.is_preterminal for child in children)
        marks += ["POS"] if children[-1].label == "POS" else ["base"] * is_base
    return Tree(f"{FIRST * is_first}{label}^<{','.join(marks)}>" if marks else label, children)


def verb_form(node: Tree) -> str:
    label = node.label.removeprefix(FIRST)
    found = re.fullmatch(r"VP\^<\w+,(\w+)>", label)
    return found[1] if found else FORMS.get(label.partition("-")[0], "")


def states(label: str, before: list[str]) -> list[str]:
    """Ever vaguer names for the rest of a phrase, after these children."""
    phrase, _, marks = label.rstrip(">").partition("^<")
    kind = ",".join(marks.split(",")[1:])
    last = [re.sub(r"<\w+,|\^<\w+>|[>^]", "", child.removeprefix(FIRST)) for child in before[-2:]]
    if not before:
        return [label, f"{phrase}|<{kind}>"]
    contexts = [[marks, *last], [kind, last[-1]], [kind]]
    return [f"{phrase.removeprefix(FIRST)}|<{';'.join(context)};>" for context in contexts]


def phrase_rules(trees: list[Tree]) -> dict:
    """A state's rules name a child, and the next state unless that child is the last."""
    phrases = [node for tree in trees for node in tree.nodes() if not node.is_preterminal]
    rows = Counter((node.label, tuple(child.label for child in node)) for node in phrases)
    seen: Table = defaultdict(Counter)
    vaguer, histories = {}, {}
    for (label, children), times in rows.items():
        for at, child in enumerate(children):
            names = states(label, list(children[:at]))
            vaguer |= dict(pairwise(names))
            for depth, name in enumerate(names):
                event = child, at + 1 < len(children)
                histories[name] = label, list(children[:at]), depth
                is_new = not seen[name][event]
                seen[name][event] += times if depth == 0 else 1
                if not is_new:  # a vaguer state counts kinds of context (Kneser and Ney 1995)
                    break

    def following(name: str, child: str) -> str:
        label, before, depth = histories[name]
        names = states(label, [*before, child])[min(depth, 1) :]
        return next((n for n in names if seen[n].total() >= LEAST_STATE_COUNT), names[-1])

    rules: Counter = Counter()
    for name in list(histories):
        spare = len(seen[name]) if name in vaguer else 0
        whole = seen[name].total() + spare
        for (child, goes_on), times in seen[name].items():
            rules[name, (child, following(name, child)) if goes_on else (child,)] += times / whole
        if spare:
            rules[name, (vaguer[name],)] += spare / whole
    return useful(dict(rules))


def useful(rules: dict) -> dict:
    children = defaultdict(set)
    for parent, row in rules:
        children[parent].update(row)
    reached = {"ROOT"}
    while more := {child for parent in reached for child in children[parent]} - reached:
        reached |= more
    return {rule: weight for rule, weight in rules.items() if rule[0] in reached}


def lexicon(trees: list[Tree], text: list[list[str]]) -> dict:
    tags: Table = defaultdict(Counter)
    for tree in trees:
        for word, tag in tree.tagged():
            tags[word][tag.removeprefix(FIRST)] += 1
    seen = dict(tags)  # without the words that are only looked up
    by_clue: Table = defaultdict(Counter)
    for word, own in tags.items():
        for clue in classes(word, False, seen) if own.total() <= 5 else ():
            by_clue[clue].update(tag for tag in own if OPEN_TAGS.match(tag))

    def mixed(counts: Counter, prior: dict[str, float], weight: float) -> dict[str, float]:
        whole = counts.total() + weight * bool(prior)
        return {
            t: (counts[t] + weight * prior.get(t, 0)) / whole for t in sorted({*counts, *prior})
        }

    def shares(word: str) -> dict[str, float]:
        found: dict[str, float] = {}
        for clue in classes(word, False, seen):
            found = mixed(by_clue[clue], found, 4)
        found = mixed(tags[word.lower()], found, 2) if word != word.lower() else found
        own = tags[word] or tags[respelled(word)]
        families = {tag[:2] for tag in own or found}
        return {
            tag: share
            for tag, share in mixed(own, found, 1).items()
            if own[tag] or share > (LEAST_SHARE if tag[:2] in families else LEAST_ODD_SHARE)
        }

    counts = Counter(word for words in text for word in words)
    counts.update({word: TREE_WEIGHT * own.total() for word, own in tags.items()})
    for word, times in list(counts.items()):
        counts[respelled(word)] = max(counts[respelled(word)], times // 50)
    firsts = Counter(words[0] for words in text)
    firsts.update(tree.words()[0] for tree in trees for _ in range(TREE_WEIGHT))
    first_tags = {tag for tree in trees for _, tag in tree.tagged()[:1]}
    joint: Table = defaultdict(Counter)
    for word, times in counts.items():
        as_first = firsts[word] + 0.02 * times * word[0].isupper()
        later = max(times - firsts[word], 0) + 0.02 * firsts[word]
        is_known = times >= LEAST_COUNT
        for tag, share in shares(word).items():
            joint[tag][word if is_known else signature(word, 1)] += later * share
            if as_first and FIRST + tag in first_tags and (share > 0.1 or not is_known):
                joint[FIRST + tag][word if is_known else signature(word, 0)] += as_first * share
    return {
        (tag, word): weight / whole
        for tag, words in joint.items()
        for whole in [words.total()]
        for word, weight in words.items()
    }


def never_stuck(rules: dict, words: dict, trees: list[Tree]) -> pcfg.Grammar:
    """With ways out, so that every row of words has some probability."""
    counts = Counter(tag for tree in trees for _, tag in tree.tagged())
    tags = {tag for tag, _ in words}
    rules = {rule: w * (1 - AS_LIST * (rule[0] == "ROOT")) for rule, w in rules.items()}
    rules["ROOT", ("ROOT|<any>",)] = AS_LIST
    for tag in sorted(tags | set(counts)):
        share = (counts[tag] + 1) / (counts.total() + len(tags | set(counts)))
        rules["ROOT|<any>", (tag, "ROOT|<any>")] = 0.95 * share
        rules["ROOT|<any>", (tag,)] = 0.05 * share
        if tag.startswith(FIRST):
            rules[tag, (tag.removeprefix(FIRST),)] = AS_LATER if tag in tags else 1.0
    words = {key: w * (1 - AS_LATER * key[0].startswith(FIRST)) for key, w in words.items()}
    return pcfg.Grammar(rules, words, "ROOT")


def respelled(word: str) -> str:
    """With the other kind of apostrophe."""
    return word.translate(str.maketrans("'’", "’'"))


def is_sound(words: list[str]) -> bool:
    """Control codes show text that was decoded wrongly."""
    return all(word.isprintable() and not word.startswith("UNK") for word in words)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammar")
    parser.add_argument("trees", nargs="+")
    parser.add_argument("--text", action="append", default=[], help="tokenised, a sentence a line")
    args = parser.parse_args()
    banks = [pcfg.read_trees(path, drop_empty=True, strip_functions=True) for path in args.trees]
    trees = [marked(tree) for bank in banks for tree in bank if is_sound(tree.words())]
    lines = (escape(line).split() for path in args.text for line in Source(path).lines())
    text = [words for words in lines if words and is_sound(words)]
    grammar = never_stuck(phrase_rules(trees), lexicon(trees, text), trees)
    write_files({args.grammar: compiled_bytes(tabulate(grammar))})


main()

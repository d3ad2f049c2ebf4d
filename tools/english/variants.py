"""Trees made by rule from other trees: as people type them, and as short as in a lecture.

In a treebank a short line with no full stop is nearly always a heading. These even that out.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from random import Random

from english.repairs import kind
from pcfg_tool.trees import Tree

_CLAUSES = {"S", "SQ", "SBARQ", "SINV"}
_SINGULAR = {"NNP", "NNP NNP", "DT NN", "DT JJ NN", "PRP$ NN", "NN"}
_PLURAL = {"NNS", "DT NNS", "JJ NNS", "DT JJ NNS", "PRP$ NNS", "CD NNS", "PRP", "NNP CC NNP"}
_THIRD_PERSON = {"he", "she", "it"}
_COMPLEMENTS = {"NP", "PP", "ADVP", "PRT", "ADJP"}
_AUXILIARIES = {"be", "am", "are", "is", "was", "were", "have", "has", "do", "does"}
_FAMILIAR = 12  # uses of a noun
SHORT = 12  # words, in a sentence that is likely to be typed carelessly or lends its subject


def careless(tree: Tree, random: Random) -> Tree | None:
    """A clause without its last stop, its capital or both; None if the tree is no such clause."""
    (top, *others), (last_word, last_tag) = tree.children, tree.tagged()[-1]
    if others or top.label not in _CLAUSES or last_tag != "." or top[-1][0] != last_word:
        return None
    how = random.choice(["no stop", "no stop", "neither", "neither", "no capital", "no capitals"])
    if how != "no capital" and len(top) > 1:
        tree = Tree(tree.label, [Tree(top.label, top.children[:-1])])
    if how == "no capitals":
        return tree.with_words(w if w.endswith("B-") else w.lower() for w in tree.words())
    return tree if how == "no stop" else without_capital(tree)


def as_typed(tree: Tree, random: Random) -> Tree:
    """The tree itself, or by chance a careless copy, or one with the Penn Treebank's quotes."""
    tagged = tree.tagged()
    if random.random() < 0.4:
        tree = tree.with_words(tag if _is_quote(word, tag) else word for word, tag in tagged)
    is_careless = random.random() < (0.3 if len(tagged) <= SHORT else 0.06)
    return (is_careless and careless(tree, random)) or tree


def _is_quote(word: str, tag: str) -> bool:
    return word in ('"', "“", "”") and tag in ("``", "''")


def short_clauses(trees: Sequence[Tree], each: int, random: Random) -> Iterator[Tree]:
    """Join the trees' subjects to their short verb phrases, so many times for each verb."""
    subjects, phrases = _subjects(trees), _verb_phrases(trees)
    nouns = Counter(word for tree in trees for word, tag in tree.tagged() if tag == "NNS")
    predicates = defaultdict(list)
    for (verb, tag), complements in phrases.items():
        for _ in range(each):
            form, form_tag = verb, tag
            if tag == "VBP" and random.random() < 0.7:
                form, form_tag = _third_person(verb), "VBZ"
            rest = random.choice([(), *random.choices(complements, k=2)])
            if [phrase.label for phrase in rest] == ["NP"] and random.random() < 0.3:
                # A lecture's objects are like its subjects: often a name, or a bare plural.
                other = random.choice(random.choice(subjects[random.random() < 0.5]))
                rest = rest if other[0].label == "PRP" else (other,)
            if rest or nouns[form] <= 4 * len(complements):  # "The house prices" is a noun phrase
                predicates[form_tag].append(Tree("VP", [Tree(form_tag, [form]), *rest]))
    for tag, alike in predicates.items():
        for predicate in alike:
            is_singular = tag == "VBZ" or (tag == "VBD" and random.random() < 0.7)
            subject = random.choice(random.choice(subjects[is_singular]))
            parts = _sometimes_extended(subject, predicate, random.choice(alike), random)
            if not is_singular and random.random() < 0.1:
                first, second = (random.choice(random.choice(subjects[True])) for _ in range(2))
                parts = _coordinated(first, second), predicate
            parts = Tree("NP-SBJ", parts[0].children), parts[1]
            clause = with_capital(Tree("ROOT", [Tree("S", [*parts, Tree(".", ["."])])]))
            yield clause if random.random() < 0.2 else careless(clause, random) or clause


def _sometimes_extended(
    subject: Tree, predicate: Tree, other: Tree, random: Random
) -> tuple[Tree, Tree]:
    """By chance, a second verb phrase joins the first, or the subject as a relative clause."""
    chance = random.random()
    if chance < 0.04:
        return subject, _coordinated(predicate, other)
    if chance < 0.2 and subject[0].label == "DT":
        pronoun = random.choice([Tree("WP", ["who"]), Tree("WDT", ["that"])])
        relative = Tree("SBAR", [Tree("WHNP", [pronoun]), Tree("S", [other])])
        return Tree("NP", [subject, relative]), predicate
    return subject, predicate


def _coordinated(first: Tree, second: Tree) -> Tree:
    """Single words are joined without a phrase over each."""
    if len(first) == len(second) == 1 and first[0].label != "PRP" != second[0].label:
        return Tree(first.label, [first[0], Tree("CC", ["and"]), second[0]])
    return Tree(first.label, [first, Tree("CC", ["and"]), second])


def headings(trees: Sequence[Tree], count: int, random: Random) -> Iterator[Tree]:
    """Some of the trees' short noun phrases, each on its own."""
    found = {
        str(node): node
        for tree in trees
        for node in tree.nodes()
        if node.label == "NP"
        and 1 < len(tagged := node.tagged()) < 7
        and all(re.fullmatch("NN.*|JJ|IN|CC|DT", tag) for _, tag in tagged)
        and (tagged[0][1] != "DT" or tagged[-1][1] != "NNS" or tagged[-2][1] != "NN")
    }
    for node in random.sample(list(found.values()), min(count, len(found))):
        yield _heading(node, random)


def compounds(trees: Sequence[Tree], each: int, random: Random) -> Iterator[Tree]:
    """Headings of two nouns, so many for each that can end one: "Exam results" is no clause.

    A noun gets the modifiers that it was seen with, and if it is never a verb, any others too.
    Modifiers are familiar nouns, so that a strange word in their place is still taken for a name.
    """
    uses = Counter(pair for tree in trees for pair in tree.tagged())
    verbs = {word for word, tag in uses if tag.startswith("VB")}
    familiar = {word for (word, tag), count in uses.items() if tag == "NN" and count >= _FAMILIAR}
    modifiers = defaultdict(list)
    for node in (node for tree in trees for node in tree.nodes() if kind(node) == "NP"):
        *before, last = node.children
        if last.label in ("NN", "NNS") and last[0].isalpha() and last[0].islower():
            seen = [own[0].lower() for own in before[-1:] if own.label == "NN"]
            modifiers[last.label, last[0]] += filter(familiar.__contains__, seen)
    common = [word for seen in modifiers.values() for word in dict.fromkeys(seen)]
    for (tag, noun), seen in modifiers.items():
        chosen = random.sample(own := list(dict.fromkeys(seen)), min(len(own), 2 * each))
        if tag == "NNS" and common and verbs.isdisjoint({noun, noun[:-1], noun[:-2]}):
            chosen += random.choices(common, k=each)
        for modifier in chosen if tag == "NNS" else chosen[:1]:
            yield _heading(Tree("NP", [Tree("NN", [modifier]), Tree(tag, [noun])]), random)


def _heading(phrase: Tree, random: Random) -> Tree:
    heading = Tree("ROOT", [phrase])
    return with_capital(heading) if random.random() < 0.8 else heading


def _subjects(trees: Sequence[Tree]) -> dict[bool, list[list[Tree]]]:
    """Singular subjects and plural ones, in a list for each run of tags."""
    found: dict[tuple[bool, str], dict[str, list[Tree]]] = defaultdict(lambda: defaultdict(list))
    for tree in trees:
        if len(tree.words()) > SHORT or tree[0].label != "S":
            continue
        subject, *rest = without_capital(tree)[0].children
        if subject.label == "NP-SBJ" and rest and rest[0].label == "VP":
            subject = Tree("NP", subject.children)
            tags = " ".join(tag for _, tag in subject.tagged())
            is_singular = tags in _SINGULAR or " ".join(subject.words()) in _THIRD_PERSON
            if is_singular or tags in _PLURAL:
                found[is_singular, tags][str(subject)].append(subject)
    lists: dict[bool, list[list[Tree]]] = {True: [], False: []}
    for (is_singular, tags), copies in found.items():
        # A frequent subject is drawn more often, but Tom must not crowd out the other names.
        subjects = [subject for same in copies.values() for subject in same[:10]]
        lists[is_singular] += [subjects] * (4 if tags in ("NNP", "DT NN", "NNS") else 1)
    names = {
        node[0][0]: Tree("NP", node.children)
        for tree in trees
        for node in tree.nodes()
        if kind(node) == "NP" and [own.label for own in node] == ["NNP"] and node[0][0].istitle()
    }
    lists[True] += [list(names.values())] * (5 if names else 0)  # most are rare, as a user's are
    return lists


def _verb_phrases(trees: Sequence[Tree]) -> dict[tuple[str, str], list[tuple[Tree, ...]]]:
    """For each finite verb and its tag, the short runs of phrases that it was seen before."""
    known = {word for tree in trees for word in tree.words()}
    found = defaultdict(list)
    for node in (node for tree in trees for node in tree.nodes() if node.label == "VP"):
        verb, *rest = node.children
        if not (verb.label.startswith("VB") and re.fullmatch("[a-z]{2,}", word := verb[0])):
            continue
        if len(node.words()) > 6 or any(kind(child) not in _COMPLEMENTS for child in rest):
            rest = []
        if word not in _AUXILIARIES:
            if verb.label in ("VBZ", "VBD"):
                found[word, verb.label].append(tuple(rest))
            if stem := word if verb.label in ("VB", "VBP") else _stem(word, known):
                found[stem, "VBP"].append(tuple(rest))
    return found


def _stem(verb: str, known: set[str]) -> str | None:
    """The plain form of a regular participle or past tense."""
    if not (match := re.fullmatch("(.{3,})(ed|ing)", verb)):
        return None
    stem = match[1]
    return next((form for form in (stem + "e", stem) if form in known), None)


def _third_person(verb: str) -> str:
    if re.search("[^aeiou]y$", verb):
        return verb[:-1] + "ies"
    return verb + ("es" if re.search("(s|x|z|ch|sh|[^o]o)$", verb) else "s")


def with_capital(tree: Tree) -> Tree:
    """The tree with a capital on its first word."""
    first, *rest = tree.words()
    return tree.with_words([first[0].upper() + first[1:], *rest])


def without_capital(tree: Tree) -> Tree:
    """The tree with its first word in lower case, unless that is a name."""
    (first, tag), rest = tree.tagged()[0], tree.words()[1:]
    is_kept = tag.startswith(("NNP", "-")) or first == "I"
    return tree if is_kept else tree.with_words([first.lower(), *rest])

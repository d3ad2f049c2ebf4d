"""Turn trees into dependencies: each child's head word depends on its phrase's head word."""

from collections.abc import Iterable, Iterator
from functools import partial

from pcfg_tool.dependency import english, reattach, validity
from pcfg_tool.dependency.conllu import Sentence, Word
from pcfg_tool.dependency.coordination import conjuncts
from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.heads import categorised, head_steps, without_marks
from pcfg_tool.dependency.lemmas import lemma
from pcfg_tool.dependency.phrases import Phrase
from pcfg_tool.dependency.relations import relation
from pcfg_tool.dependency.steps import GOVERNORS_FIRST, NON_HEADS, PARENTS_FIRST, WORDS, Step, apply
from pcfg_tool.dependency.universal_tags import universal_tag
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import as_written


def dependencies(trees: Iterable[Tree], rules: HeadRules) -> Iterator[Sentence]:
    """One sentence for each tree, NOPARSE too. The marks of binarise and lexicalise may be on."""
    steps = dependency_steps(rules)
    for tree in map(without_marks, trees):
        if tree.is_noparse:
            yield Sentence.noparse(list(map(as_written, tree.words())))
            continue
        nodes = [phrase for _, phrase in categorised(tree, rules)]
        apply(steps, nodes)
        words = [node for node in nodes if node.index >= 0]
        if rules.is_universal:
            validity.uncross_punctuation(words)
        yield Sentence(list(map(_word, words))) if words else Sentence.noparse([])


def dependency_steps(rules: HeadRules) -> list[Step]:
    """From a tree's labels to each word's governor, relation and universal tag."""
    departures = [
        Step(PARENTS_FIRST, reattach.join_fixed_expressions, reattach.opens_fixed_expression),
        Step(PARENTS_FIRST, reattach.join_hyphenated, reattach.is_hyphen),
        Step(PARENTS_FIRST, reattach.move_punctuation, reattach.sets_off),
        Step(PARENTS_FIRST, reattach.raise_object),
    ]
    repairs = [
        Step(WORDS, validity.fit_tag),
        Step(GOVERNORS_FIRST, validity.free_from_function_word),
        Step(GOVERNORS_FIRST, validity.mend_arguments, validity.is_argument),
    ]
    return [
        *head_steps(rules, with_functions=True),
        Step(NON_HEADS, _link),
        Step(PARENTS_FIRST, partial(_link_conjuncts, to_first=rules.is_universal), _is_conjunction),
        *(departures if rules.is_universal else ()),
        Step(NON_HEADS, _mark_passive_auxiliary),
        Step(WORDS, _mark_passive_subject),
        Step(WORDS, _add_universal_tag),
        *(repairs if rules.is_universal else ()),
    ]


def form_and_lemma(word: str, category: str, xpos: str) -> tuple[str, str]:
    """A tree's word as CoNLL-U spells it, and its lemma."""
    form = as_written(word)
    # A textbook's one tag for nouns covers their plurals.
    return form, lemma(form, "N" if category == "NN" and not xpos.startswith("NN") else category)


def _link(child: Phrase) -> None:
    if phrase := child.parent:
        child.anchor.relation = relation(child, phrase)
        child.anchor.governor = phrase.anchor


def _is_conjunction(child: Phrase) -> bool:
    return child.category in english.CONJUNCTIONS


def _link_conjuncts(phrase: Phrase, to_first: bool) -> None:
    for conjunct, first, leading in conjuncts(phrase):
        conjunct.anchor.governor = first.anchor if to_first else phrase.anchor
        conjunct.anchor.relation = "conj"
        for child in leading if to_first else ():
            child.anchor.governor = conjunct.anchor
            if child.anchor.relation in ("flat", "appos"):
                child.anchor.relation = "compound"


def _mark_passive_auxiliary(child: Phrase) -> None:
    """Of several, as in "is being seen", it is the nearest."""
    if child.category not in english.VERBS:
        return
    word = child.anchor
    if word.relation == "aux" and (verb := word.governor) and verb.category == "VBN":
        is_passive = word.keyword in english.BE or word.keyword in english.GET
        if is_passive and "passive" not in verb.traits:
            word.relation = "aux:pass"
            verb.traits |= {"passive"}


def _mark_passive_subject(word: Phrase) -> None:
    if word.relation in ("nsubj", "csubj") and word.governor and "passive" in word.governor.traits:
        word.relation += ":pass"


def _add_universal_tag(word: Phrase) -> None:
    word.upos = universal_tag(word)


def _word(word: Phrase) -> Word:
    form, its_lemma = form_and_lemma(word.word, word.category, word.xpos)
    head = word.governor.index + 1 if word.governor else 0
    return Word(form, word.upos, word.xpos, head, word.relation, its_lemma)

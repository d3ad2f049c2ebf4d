"""Turn trees into dependencies: each child's head word depends on its phrase's head word."""

from collections.abc import Iterable, Iterator

from pcfg_tool.dependency import english
from pcfg_tool.dependency.conllu import Sentence, Word
from pcfg_tool.dependency.coordination import conjuncts
from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.heads import find_heads, unlexicalise
from pcfg_tool.dependency.lemmas import lemma
from pcfg_tool.dependency.phrases import Phrase
from pcfg_tool.dependency.reattach import Links, reattach
from pcfg_tool.dependency.relations import relation
from pcfg_tool.dependency.universal_tags import universal_tag
from pcfg_tool.dependency.validity import made_valid
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import debinarise
from pcfg_tool.trees.clean import without_morphology
from pcfg_tool.trees.sentences import as_written


def dependencies(trees: Iterable[Tree], rules: HeadRules) -> Iterator[Sentence]:
    """One sentence for each tree, NOPARSE too. The marks of binarise and lexicalise may be on."""
    for tree in debinarise(unlexicalise(debinarise(trees))):
        if tree.is_noparse:
            yield Sentence.noparse(list(map(as_written, tree.words())))
        else:
            yield _converted(tree, rules)


def _converted(tree: Tree, rules: HeadRules) -> Sentence:
    found = find_heads(tree, rules)
    links: Links = {}
    for _, phrase in reversed(found):
        if len(phrase.children) > 1:
            _link_children(phrase, links, rules.is_universal)
    if rules.is_universal:
        reattach([phrase for _, phrase in found], links)
    _mark_passives(links)
    auxiliaries = {phrase.head for _, phrase in found if _is_headed_by_auxiliary(phrase)}
    spoken = ((node, phrase) for node, phrase in found if phrase.index >= 0)
    words = [_word(node, word, links, word in auxiliaries) for node, word in spoken]
    if not words:
        return Sentence.noparse([])
    return made_valid(Sentence(words)) if rules.is_universal else Sentence(words)


def _link_children(phrase: Phrase, links: Links, is_universal: bool) -> None:
    neighbours = [None, *phrase.children, None]
    for before, child, after in zip(neighbours, phrase.children, neighbours[2:]):
        if child is not phrase.head:
            links[child.anchor] = phrase.anchor, relation(child, phrase, before, after)
    for conjunct, first, leading in conjuncts(phrase):
        links[conjunct.anchor] = first.anchor if is_universal else phrase.anchor, "conj"
        for child in leading if is_universal else ():
            name = links[child.anchor][1]
            links[child.anchor] = conjunct.anchor, "compound" if name in ("flat", "appos") else name


def _mark_passives(links: Links) -> None:
    passive = set()
    for word, (head, name) in links.items():
        if name == "aux" and head.category == "VBN" and word.lower in english.BE | english.GET:
            if head not in passive:
                links[word] = head, "aux:pass"
            passive.add(head)
    for word, (head, name) in links.items():
        if head in passive and name in ("nsubj", "csubj"):
            links[word] = head, f"{name}:pass"


def _is_headed_by_auxiliary(phrase: Phrase) -> bool:
    """Under syntactic heads, no relation shows that "has" in "has left" is one."""
    is_served = any(child.category == "VP" or "COP" in child.functions for child in phrase.children)
    return is_served and (phrase.lower in english.BE or phrase.lower in english.HAVE_OR_DO)


def _word(node: Tree | str, word: Phrase, links: Links, is_auxiliary: bool) -> Word:
    head, name = links.get(word, (None, "root"))
    above = word.parent.category if word.parent else ""
    upos = universal_tag(word.category, word.lower, "aux" if is_auxiliary else name, above)
    xpos = without_morphology(node.label) if isinstance(node, Tree) else "_"
    form = as_written(word.word)
    # A textbook's one tag for nouns covers their plurals.
    tag = "N" if word.category == "NN" and not xpos.startswith("NN") else word.category
    return Word(form, upos, xpos, head.index + 1 if head else 0, name, lemma(form, tag))

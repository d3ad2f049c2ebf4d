"""Which trees each training sees, and in what forms."""

from collections.abc import Iterable, Iterator
from random import Random

from english import hyphens, variants
from english.constructions import constructed
from english.repairs import is_well_formed
from english.treebanks import Treebanks
from pcfg_tool import Tree
from pcfg_tool.training.neural.corpus import Example

CRAFT_PARTS = 4  # so that science does not outweigh all else, an epoch of tuning has one part
GUM = 1  # a parser made its trees, so the networks learn its habits apart
LENDERS = 50_000  # model-labelled trees that lend their parts to variants


def for_tuning(banks: Treebanks, epoch: int) -> list[list[Tree]]:
    """An epoch's trees of MASC, GUM and CRAFT, each in a form drawn anew."""
    random = Random(epoch)
    parts = banks.masc, banks.gum, banks.craft[epoch % CRAFT_PARTS :: CRAFT_PARTS]
    return [[_in_any_form(tree, random) for tree in trees] for trees in parts]


def for_teacher(banks: Treebanks) -> Iterator[Example]:
    """MASC twice, GUM, CRAFT, and a few variants."""
    random, everyday = Random(0), banks.masc + banks.gum
    yield from map(Example, banks.masc)
    yield from _gold(banks, random)
    clauses = list(variants.short_clauses(everyday, 1, random))
    yield from map(Example, random.sample(clauses, len(clauses) // 3))
    yield from map(Example, variants.headings(everyday, len(clauses) // 9, random))
    for tree in constructed(everyday, len(everyday) // 50, random):
        yield Example(variants.as_typed(tree, random))


def for_pupil(banks: Treebanks, labelled: Iterable[Example]) -> Iterator[Example]:
    """The treebanks, the teacher's trees with its probabilities, and variants of both."""
    random, lenders = Random(0), []
    yield from map(Example, banks.masc)
    yield from _gold(banks, random)
    for example in labelled:
        if is_well_formed(tree := example.tree):
            typed = variants.as_typed(tree, random)
            is_whole = len(typed.words()) == len(tree.words())
            yield example._replace(tree=typed) if is_whole else Example(typed)
            if len(lenders) < LENDERS:
                lenders.append(tree)
    lenders += banks.masc + banks.gum
    yield from map(Example, variants.short_clauses(lenders, 6, random))
    yield from map(Example, variants.headings(lenders, len(lenders) // 6, random))
    yield from map(Example, variants.compounds(lenders, 2, random))
    for tree in constructed(lenders, len(lenders) // 60, random):
        yield Example(variants.as_typed(tree, random))


def _gold(banks: Treebanks, random: Random) -> Iterator[Example]:
    for trees in banks:
        treebank = GUM if trees is banks.gum else 0
        yield from (Example(_in_any_form(tree, random), treebank) for tree in trees)


def _in_any_form(tree: Tree, random: Random) -> Tree:
    return variants.as_typed(hyphens.joined(tree) if random.random() < 0.35 else tree, random)

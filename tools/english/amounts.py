"""Sentences with sums of money and percentages, which the free treebanks hardly have."""

from english.parts import Parts
from pcfg_tool import Tree

_STOP, _COMMA, _DOLLAR = Tree(".", ["."]), Tree(",", [","]), Tree("$", ["$"])
_MEASURES = "sales profits earnings revenues prices costs exports shares imports losses"
_CHANGES = "rose fell climbed dropped increased declined jumped slipped grew gained"
_PAYING = "paid raised spent earned lost borrowed offered received cost owed"
_HEDGES = ["RB about", "RB nearly", "RB only", "JJR more IN than", "IN at JJS least", "IN up TO to"]


def change(parts: Parts) -> Tree:
    """Sales rose 5% to $3 million, or 12 cents a share, from $2 million a year earlier."""
    subject = Tree("NP-SBJ", [parts.word("NNS", _MEASURES)])
    if parts.chance(0.5):
        subject = parts.phrase("NP-SBJ", 4)
    rest = [Tree("NP-EXT", _percentage(parts))] if parts.chance(0.7) else []
    if not rest or parts.chance(0.7):
        rest.append(Tree("PP-DIR", [Tree("TO", ["to"]), _sum(parts)]))
        if parts.chance(0.5):
            year = Tree("NP", [Tree("DT", ["a"]), parts.word("NN", "year month week")])
            earlier = [Tree("ADVP-TMP", [year, Tree("RBR", ["earlier"])])] * parts.chance(0.4)
            rest.append(Tree("PP-DIR", [Tree("IN", ["from"]), _sum(parts), *earlier]))
    if parts.chance(0.3):
        rest.append(parts.phrase("PP-TMP", 4))
    return Tree("S", [subject, Tree("VP", [parts.word("VBD", _CHANGES), *rest]), _STOP])


def payment(parts: Parts) -> Tree:
    """Kim paid about $5 a share for it. They offered a $3 million loan."""
    paid = _sum(parts)
    if parts.chance(0.3):
        size = Tree(
            "ADJP", _money(parts, False) if parts.chance(0.6) else _percentage(parts, False)
        )
        thing = parts.word("NN", "loan grant fee increase stake charge contract rise")
        paid = Tree("NP", [Tree("DT", ["a"]), size, thing])
    rest = [Tree("PP-CLR", [parts.word("IN", "for on"), parts.phrase("NP")])] * parts.chance(0.5)
    predicate = Tree("VP", [parts.word("VBD", _PAYING), paid, *rest])
    return Tree("S", [parts.clause().subject, predicate, _STOP])


def _sum(parts: Parts) -> Tree:
    money = Tree("NP", _money(parts))
    if parts.chance(0.7):
        return money
    unit = Tree("NP-ADV", [Tree("DT", ["a"]), parts.word("NN", "share share year ton barrel day")])
    if money[0].label != "QP":
        return Tree("NP", [money, unit])
    cents = Tree("NP", [Tree("NP", [_number(parts, 0), Tree("NNS", ["cents"])]), unit])
    return Tree("NP", [money, _COMMA, Tree("CC", ["or"]), cents])


def _money(parts: Parts, may_hedge: bool = True) -> list[Tree]:
    """A number of several words is a QP, and takes the sign in."""
    hedge = _hedge(parts) if may_hedge else []
    scale = [parts.word("CD", "million million billion")] * parts.chance(0.6)
    words = [*hedge, _DOLLAR, _number(parts, parts.random.randrange(3)), *scale]
    return [Tree("QP", words)] if hedge or scale else words


def _percentage(parts: Parts, may_hedge: bool = True) -> list[Tree]:
    number = _number(parts, parts.random.randrange(2))
    hedge = _hedge(parts) if may_hedge else []
    return [Tree("QP", [*hedge, number]) if hedge else number, parts.word("NN", "% % percent")]


def _hedge(parts: Parts) -> list[Tree]:
    pairs = parts.random.choice(_HEDGES).split() if parts.chance(0.25) else []
    return [Tree(tag, [word]) for tag, word in zip(pairs[::2], pairs[1::2])]


def _number(parts: Parts, decimals: int) -> Tree:
    return Tree("CD", [f"{parts.random.uniform(2, 99):.{decimals}f}"])

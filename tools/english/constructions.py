"""Sentences made by rule, of kinds that small treebanks have too few of.

Each function makes one kind from real clauses and phrases, as the Penn Treebank brackets it.
"""

from collections.abc import Callable, Iterator, Sequence
from random import Random

from english import amounts
from english.parts import AUXILIARIES, BE, Clause, Parts
from english.repairs import is_well_formed, kind
from english.variants import with_capital
from pcfg_tool import Tree

COMMA, STOP, SEMICOLON = Tree(",", [","]), Tree(".", ["."]), Tree(":", [";"])
_QUOTES = [('"', '"'), ('"', '"'), ("``", "''"), ("“", "”")]
_SAYING = "said said said said added asked replied explained noted warned wrote"
_AFFECTING = "surprised worried amazed annoyed bothered shocked pleased upset puzzled showed proved"
_CALLED = "called named considered termed labelled made"


def constructed(trees: Sequence[Tree], each: int, random: Random) -> Iterator[Tree]:
    """So many sentences of each kind, from the parts of some trees with function tags."""
    parts = Parts(trees, random)
    for make in _KINDS:
        for _ in range(each):
            if (top := make(parts)) and is_well_formed(tree := Tree("ROOT", [top])):
                yield with_capital(tree)


def time_first(parts: Parts) -> Tree:
    """Last week we met."""
    time = parts.phrase("NP-TMP", 3)
    if parts.chance(0.5):
        time = Tree("NP-TMP", [parts.word("NN", "yesterday today tomorrow tonight")])
    subject, predicate = parts.clause()
    if parts.chance(0.2):
        return Tree("S", [subject, Tree("VP", [*predicate, time]), STOP])
    return Tree("S", [time, *[COMMA] * parts.chance(0.25), subject, predicate, STOP])


def clause_as_subject(parts: Parts) -> Tree:
    """That we met is no secret. Whether we met is unclear. Meeting them was easy."""
    subject = Tree("SBAR-SBJ", [parts.word("IN", "that that that whether"), parts.clause().tree()])
    if parts.chance(0.3):
        subject = _gerund(parts) or subject
    if parts.chance(0.5):
        person = Tree("NP", [parts.word("PRP", "me us him her them")])
        anyone = Tree("NP", [parts.word("NN", "everyone everybody nobody")])
        affected = parts.random.choice([person, anyone, parts.phrase("NP", 3)])
        predicate = [parts.word("VBD", _AFFECTING), affected]
    else:
        predicate = [_copula(parts), parts.phrase(parts.random.choice(["ADJP-PRD", "NP-PRD"]), 4)]
    return Tree("S", [subject, Tree("VP", predicate), STOP])


def question(parts: Parts) -> Tree | None:
    """Have we met? What have we seen? What is it made of? Where did we meet?"""
    inverted = (clause for clause in (parts.clause() for _ in range(30)) if _can_invert(clause))
    if not (clause := next(inverted, None)):
        return None
    mark, whole = Tree(".", ["?"]), clause.rest[0]
    if (gapped := _without_last_object(whole)) and parts.chance(0.8):
        asked, whole = Tree("WHNP", [parts.word("WP", "what what who")]), gapped
    elif parts.chance(0.5):
        asked = Tree("WHADVP", [parts.word("WRB", "when where why how")])
    else:
        return Tree("SQ", [clause.verb, clause.subject, whole, mark])
    return Tree("SBARQ", [asked, Tree("SQ", [clause.verb, clause.subject, whole]), mark])


def question_ending_in_a_participle(parts: Parts) -> Tree:
    """What is a young goat called? What is eating no meat known as?"""
    subject = (parts.chance(0.4) and _gerund(parts)) or parts.phrase("NP-SBJ", 9, 2)
    last = [parts.word("VBN", _CALLED)]
    if parts.chance(0.4):
        pairs = ["known as", "used for", "made of", "caused by", "based on", "named after"]
        verb, preposition = parts.random.choice(pairs).split()
        last = [Tree("VBN", [verb]), Tree("PP-CLR", [Tree("IN", [preposition])])]
    verb = Tree("VBP", ["are"]) if subject[-1].label == "NNS" else _copula(parts)
    inverted = Tree("SQ", [verb, subject, Tree("VP", last)])
    return Tree("SBARQ", [Tree("WHNP", [Tree("WP", ["what"])]), inverted, Tree(".", ["?"])])


def quoted_phrases(parts: Parts) -> Tree:
    """They said "yes" and "no": a later quote opens again."""
    opening, closing = _quotes(parts)
    quoted = [
        Tree("NP", [opening, *parts.phrase("NP", 3), closing])
        for _ in range(parts.random.choice([2, 2, 3]))
    ]
    clause, other = parts.random.choices(parts.transitive, k=2)
    if parts.chance(0.3):
        subject = Tree("NP-SBJ", quoted[0].children)
        return Tree("S", [subject, Tree("VP", [clause.verb, quoted[1]]), STOP])
    if parts.chance(0.4):
        clauses = [_clause(c.subject, c.verb, own) for c, own in zip((clause, other), quoted)]
        return Tree("S", [*_joined(clauses, parts), STOP])
    objects = Tree("NP", _joined(quoted, parts))
    return Tree("S", [clause.subject, Tree("VP", [clause.verb, objects]), STOP])


def reported_speech(parts: Parts) -> Tree:
    """We met, Kim said. "We met," said Kim. "We met," Kim said, "and we left"."""
    opening, closing = _quotes(parts)
    speaker, verb = parts.phrase("NP-SBJ", 4), Tree("VP", [parts.word("VBD", _SAYING)])
    while speaker[-1].label != "NNP" and parts.chance(0.9):
        speaker = parts.phrase("NP-SBJ", 4)
    first, second = with_capital(parts.clause().tree("S-TPC")), parts.clause().tree()
    if parts.chance(0.25):
        aside = Tree("PRN", [COMMA, closing, Tree("S", [speaker, verb]), COMMA])
        both = [Tree("S", first.children), aside, opening, parts.word("CC", "and but"), second]
        return Tree("S", [opening, *both, STOP, closing])
    said = [opening, first, COMMA, closing] if parts.chance(0.7) else [first, COMMA]
    if parts.chance(0.4):
        return Tree("S", [*said, speaker, verb, STOP])
    if parts.chance(0.5):
        title = parts.phrase("NP-PRD", 8, 2)
        names = [Tree("NP", speaker.children), COMMA, Tree("NP", title.children)]
        speaker = Tree("NP-SBJ", names)
    return Tree("SINV", [*said, verb, speaker, STOP])


def gapping(parts: Parts) -> Tree:
    """Kim ordered tea, and Sam coffee."""
    clause = parts.random.choice(parts.transitive if parts.chance(0.7) else parts.copular)
    while len(clause.tree().words()) > 7 and parts.chance(0.95):
        clause = parts.random.choice(parts.transitive)
    subject = _alike(clause.subject, parts)
    rest = [*[COMMA] * parts.chance(0.2), _alike(clause.rest[0], parts)]
    link = [*[COMMA] * parts.chance(0.6), Tree("CC", ["and"])]
    return Tree("S", [clause.tree(), *link, Tree("S", [subject, *rest]), STOP])


def shared_object(parts: Parts) -> Tree:
    """Kim bought and sold shares. Kim likes, but Sam hates, long walks."""
    first, second = parts.random.choices(parts.transitive, k=2)
    while second.verb.label != first.verb.label:
        second = parts.random.choice(parts.transitive)
    link, shared = parts.word("CC", "and and but"), second.rest[0]
    if shared[0].label == "PRP":
        shared = parts.phrase("NP")
    if parts.chance(0.35):
        return Tree("S", [first.subject, Tree("VP", [first.verb, link, second.verb, shared]), STOP])
    comma = [COMMA] * parts.chance(0.5)
    left, right = (_clause(clause.subject, clause.verb) for clause in (first, second))
    return Tree("S", [left, *comma, link, right, *comma, shared, STOP])


def unlike_coordination(parts: Parts) -> Tree:
    """Kim is a doctor and proud of it."""
    clause = parts.random.choice(parts.copular)
    label = parts.random.choice(["NP-PRD", "ADJP-PRD", "ADJP-PRD", "PP-PRD"])
    pair = [Tree(kind(own), own.children) for own in (clause.rest[0], parts.phrase(label, 4))]
    parts.random.shuffle(pair)
    joint = pair[0].label if pair[0].label == pair[1].label else "UCP"
    if joint == "ADJP" and len(pair[0]) == len(pair[1]) == 1:
        pair = [own[0] for own in pair]
    both = Tree(f"{joint}-PRD", [pair[0], parts.word("CC", "and and but or"), pair[1]])
    return Tree("S", [clause.subject, Tree("VP", [clause.verb, both]), STOP])


def semicolons(parts: Parts) -> Tree:
    """We met Kim, a doctor; Sam, a nurse; and Jo. We met; we left."""
    if parts.chance(0.25):
        return Tree("S", [parts.clause().tree(), SEMICOLON, parts.clause().tree(), STOP])
    have_commas, items = parts.chance(0.6), []
    for _ in range(parts.random.choice([3, 3, 4])):
        pair = [parts.phrase("NP", 2), COMMA, parts.phrase("NP", 4)]
        items += [Tree("NP", pair) if have_commas else parts.phrase("NP", 6, 2), SEMICOLON]
    listed = Tree("NP", [*items[:-2], parts.word("CC", "and and and or"), items[-2]])
    clause = parts.random.choice(parts.transitive)
    if parts.chance(0.3):
        listed = Tree("NP", [clause.rest[0], Tree(":", [":"]), listed])
    return Tree("S", [clause.subject, Tree("VP", [clause.verb, listed]), STOP])


def _clause(subject: Tree, *predicate: Tree) -> Tree:
    return Tree("S", [subject, Tree("VP", predicate)])


def _joined(conjuncts: list[Tree], parts: Parts) -> list[Tree]:
    *firsts, last = conjuncts
    listed = [part for own in firsts for part in (own, COMMA)]
    return [*listed[: -1 if parts.chance(0.6) else None], parts.word("CC", "and and or"), last]


def _quotes(parts: Parts) -> tuple[Tree, Tree]:
    opening, closing = parts.random.choice(_QUOTES)
    return Tree("``", [opening]), Tree("''", [closing])


def _copula(parts: Parts) -> Tree:
    return Tree("VBZ", ["is"]) if parts.chance(0.7) else Tree("VBD", ["was"])


def _gerund(parts: Parts) -> Tree | None:
    if parts.chance(0.25):
        being = Tree("VP", [Tree("VBG", ["being"]), parts.phrase("ADJP-PRD", 3)])
        return Tree("S-NOM-SBJ", [being])
    found = parts.phrase("S-NOM", 6, 2)
    is_bare = [child.label for child in found.children] == ["VP"]
    return Tree("S-NOM-SBJ", found.children) if is_bare else None


def _alike(phrase: Tree, parts: Parts) -> Tree:
    """Another phrase of the same label, and if one turns up, with the same tags."""
    tags = [tag for _, tag in phrase.tagged()]
    for _ in range(100):
        other = parts.phrase(phrase.label, 3)
        if [tag for _, tag in other.tagged()] == tags:
            break
    return other


def _can_invert(clause: Clause) -> bool:
    is_auxiliary = clause.verb.label == "MD" or clause.verb[0] in AUXILIARIES
    labels = [own.label for own in clause.rest]
    is_copular = clause.verb[0] in BE and labels == ["ADJP-PRD"]
    return is_copular or (is_auxiliary and labels == ["VP"])


def _without_last_object(phrase: Tree) -> Tree | None:
    *before, last = phrase.children
    if not before or last.is_preterminal or any(own.label == "CC" for own in before):
        return None
    if last.label == "NP":
        return Tree(phrase.label, before)
    inner = _without_last_object(last) if kind(last) in ("VP", "PP") else None
    return inner and Tree(phrase.label, [*before, inner])


_KINDS: list[Callable[[Parts], Tree | None]] = [
    time_first,
    clause_as_subject,
    question,
    question_ending_in_a_participle,
    quoted_phrases,
    reported_speech,
    gapping,
    shared_object,
    unlike_coordination,
    semicolons,
    amounts.change,
    amounts.payment,
]

"""Where no word is quoted, a symbol with no rule is a word. Find those that may not be meant so."""

import re
from collections.abc import Collection

from pcfg_tool.errors import listed, option
from pcfg_tool.grammar.formats.typed.statements import Alternative, Doubt
from pcfg_tool.grammar.rules import Child, Word

ELLIPSES = ("...", "…", "....", "etc.")
_REMARK_MARKS = set(map(Word, ["--", "%", ";", ";;"]))
_USUAL_LABELS = """
    S SBAR SBar NP VP PP AP ADJP AdjP ADVP AdvP DP CP RC NOM Nom Nominal N V P D Det DET Art ART Adj
    ADJ Adv ADV Aux AUX Conj CONJ Comp COMP Prep PREP Pro Pron PRON Pronoun PN PropN Name Noun Verb
    Vt Vi IV Adjective Adverb Preposition Determiner DT NN NNS NNP VB VBD VBZ VBP JJ RB IN MD CC PRP
"""


def like_labels(rules: list[Alternative], parents: Collection[str]) -> dict[Child, int]:
    """The words that look like nonterminals, each with its first line."""
    usual = set(_USUAL_LABELS.split())
    has_capitals = any(parent[0].isupper() for parent in parents)
    if not has_capitals:
        usual = {"np", "vp", "pp", "det", "adj", "adv", "aux", "prep", "conj"}
    near = {parent.lower() for parent in parents if parent[1:]}
    phrases = {
        rule.parent for rule in rules if any(isinstance(child, str) for child in rule.children)
    }
    found: dict[Child, int] = {}
    for line, parent, children, _ in rules:
        is_phrase = any(isinstance(child, str) or child[0] in usual for child in children)
        for child in children:
            if not isinstance(child, Word) or child in found:
                continue
            text = child.text
            if is_phrase and len(children) > 1 and has_capitals and text[0].isupper():
                is_shaped = re.fullmatch(r"[A-Z][A-Z0-9_$'-]*|[A-Z][a-z]+[-_]?[A-Z]\w*", text)
                is_label = text in usual or text.lower() in near or bool(is_shaped and text != "I")
            else:  # `Letter -> N | P` has words
                is_label = text in usual and (
                    parent in phrases or parent in usual or bool(text[1:])
                )
            if is_label:
                found[child] = line
    return found


def warn_of_forgotten(labels: dict[Child, int], doubt: Doubt) -> None:
    """One warning for all that `like_labels` found."""
    if not labels:
        return
    names = [label[0] for label in labels]
    found = (
        "have no rule, and look like forgotten nonterminals; they are taken as words. Give them"
        if names[1:]
        else "has no rule, and looks like a forgotten nonterminal; it is taken as a word. Give it"
    )
    doubt(min(labels.values()), f"{listed(names, 10)} {found} a rule, or put all words in quotes")


def ellipsis_doubt(text: str, taken: str) -> str:
    """The warning for `N -> dog | cat | ...`."""
    return (
        f"`{text}` may be a word, or may stand for forgotten alternatives; it is {taken}. "
        "Write the others out, or put all words in quotes"
    )


def warn_of_ellipses(rules: list[Alternative], doubt: Doubt) -> None:
    """One warning for `...` after a symbol's other alternatives, unless those are marks too."""
    wordy = {rule.parent for rule in rules if any(c[0][:1].isalnum() for c in rule.children)}
    for line, parent, children, _ in rules:
        last = children[-1] if children else None
        if isinstance(last, Word) and last.text in ELLIPSES and parent in wordy:
            doubt(line, ellipsis_doubt(last.text, "taken as a word"))
            return


def warn_of_remarks(rules: list[Alternative], doubt: Doubt) -> None:
    """One warning for `NP -> N -- unary`, whose mark is also a word in other grammars."""
    for line, _, children, _ in rules:
        if not _REMARK_MARKS.isdisjoint(children[1:-1]):
            texts = [child.text if isinstance(child, Word) else "\0" for child in children]
            if remark := re.search(r" (--|%|;+) [a-z]{4}[^\0]*$", " ".join(texts)):
                both = f"`{remark[1]}` may be a word, or may begin a comment"
                doubt(line, f"{both}; it is taken as a word. A comment begins with # or //")
                return


def are_letters(parents: Collection[str]) -> bool:
    """Whether nonterminals are spelled as in books on automata: S, A, S', S0, A₁."""
    return all(re.fullmatch(r"[^\W\d](?:_?[0-9₀-₉]+|['′]+)?", parent) for parent in parents)


def characters_advice() -> str:
    """The way to have `aSb` read as three symbols."""
    return f"with {option('characters', True)} every character is a symbol"


def warn_of_glued_letters(rules: list[Alternative], parents: Collection[str], doubt: Doubt) -> bool:
    """Books on automata write `S -> aSb`. Whether there was a warning."""
    for rule in rules if are_letters(parents) else ():
        for child in rule.children:
            text = child.text if isinstance(child, Word) else ""
            if text[1:] and any(parent in text for parent in parents):
                both = f"{text} may be a word, or the symbols {' '.join(text)}"
                remedy = f"Put spaces between symbols, or {characters_advice()}"
                doubt(rule.line, f"{both}; it is taken as a word. {remedy}")
                return True
    return False

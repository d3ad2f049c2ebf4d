"""The ways to print a minimal automaton."""

from collections.abc import Callable

from pcfg_tool.automata.characters import Characters, category, members, spelled
from pcfg_tool.automata.finite import Dfa, Letter
from pcfg_tool.automata.to_table import IGNORE_CASE, dfa_table
from pcfg_tool.errors import InputError
from pcfg_tool.grammar.formats.writing import notation_text
from pcfg_tool.grammar.rules import Pattern, Word, show_child
from pcfg_tool.grammar.symbols import Productions
from pcfg_tool.report.glyphs import as_json

FORMATS = ("table", "json", "dot", "svg", "grammar", "regex")
# A larger class of characters is not spelled out.
MOST_LISTED = 256
_PRINTABLE_ASCII = (1 << 0x7F) - (1 << 0x21)
_SPACE = "␣"


def formatted(dfa: Dfa, format: str, warn: Callable[[str], None]) -> str:
    """The text of one of `FORMATS`, with its last line's end."""
    if format == "grammar":
        return _grammar(dfa, warn)
    if format == "regex":
        from pcfg_tool.automata.to_regex import expression

        lines = [expression(dfa)]
    elif format in ("dot", "svg"):
        from pcfg_tool.automata.diagram import dot_lines, svg_lines

        lines = dot_lines(dfa) if format == "dot" else svg_lines(dfa)
    else:
        lines = [_json(dfa)] if format == "json" else dfa_table(dfa)
    return "\n".join([*lines, ""])


def _json(dfa: Dfa) -> str:
    transitions = [
        (state, text, target)
        for state, moves in enumerate(dfa.moves)
        for target, mask in moves.items()
        for text in _json_labels(dfa, mask)
    ]
    record = {"states": len(dfa.moves), "start": 0, "accepting": sorted(dfa.accepting)}
    record["transitions"] = sorted(transitions)
    return as_json(record | ({"ignore_case": True} if dfa.alphabet.ignores_case else {}))


def _json_labels(dfa: Dfa, mask: int) -> list[str]:
    if dfa.alphabet.has_characters:
        codes = dfa.alphabet.codes(mask)
        return members(codes) if codes.bit_count() <= MOST_LISTED else [spelled(codes)]
    letters = dfa.alphabet.among(mask)
    return [show_child(one) if isinstance(one, Pattern) else str(one[0]) for one in letters]


def _grammar(dfa: Dfa, warn: Callable[[str], None]) -> str:
    """Rules `A -> 'a' B` and `A -> 'a'`, and an empty one for the start if need be."""
    if not dfa.accepting:
        raise InputError("the automaton accepts nothing, so its grammar would have no rule")
    doubts: dict[str, None] = {}
    rules: Productions = {("Q0", ()): 1} if 0 in dfa.accepting else {}
    for state, moves in enumerate(dfa.moves):
        for target, mask in moves.items():
            alphabet = dfa.alphabet
            is_class = alphabet.has_characters
            letters = [Characters(alphabet.codes(mask))] if is_class else alphabet.among(mask)
            for terminal in (one for letter in letters for one in _terminals(letter, doubts)):
                if dfa.moves[target]:
                    rules[f"Q{state}", (terminal, f"Q{target}")] = 1
                if target in dfa.accepting and target != 0:  # or Q0 -> ε ends the sentence
                    rules[f"Q{state}", (terminal,)] = 1
    for doubt in doubts:
        warn(doubt)
    heading = f"{IGNORE_CASE}\n" * dfa.alphabet.ignores_case
    return heading + notation_text(rules, "Q0", with_weights=False)


def _terminals(letter: Letter, doubts: dict[str, None]) -> list[Word | Pattern]:
    if not isinstance(letter, Characters):
        return [letter]
    codes = letter.codes
    if codes.bit_count() > MOST_LISTED:
        codes = codes & _PRINTABLE_ASCII or codes & -codes
        kept = "those of ASCII that can be seen" if codes & _PRINTABLE_ASCII else "the first"
        doubts[f"{spelled(letter.codes)[:40]} has too many characters; the grammar has {kept}"] = (
            None
        )
    words = dict.fromkeys(_SPACE if one.isspace() else one for one in members(codes))
    if _SPACE in words and codes & category(r"\s"):
        doubts[f"a grammar's words hold no white space, so {_SPACE} stands for it"] = None
    return list(map(Word, words))

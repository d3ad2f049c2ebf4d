"""The start symbol that a user names, and advice when the grammar lacks it."""

from typing import TYPE_CHECKING

from pcfg_tool.errors import InputError, OptionError, option, quoted
from pcfg_tool.grammar.tables import Tables
from pcfg_tool.trees.binarise import original_label

if TYPE_CHECKING:
    from pcfg_tool.grammar.features.notation import FeatureGrammar

_USUAL_STARTS = ("ROOT", "TOP", "VROOT", "S", "START", "SIGMA")


def missing_start(start: str, tables: Tables) -> InputError:
    """The error for a start symbol that the grammar lacks."""
    advice = f"name one with {option('start')} (likely: {', '.join(likely_starts(tables))})"
    return InputError(f"the grammar has no start symbol {quoted(start)}; {advice}")


def likely_starts(tables: Tables) -> list[str]:
    """The labels that are no rule's child or have a usual name, else those with the most rules."""
    children = {*tables.lefts, *tables.rights}
    symbols = {label: at for label, at in tables.symbols().items() if original_label(label)}
    ranked = sorted(symbols, key=lambda label: -len(tables.rules_of(symbols[label])))
    unused = [label for label in ranked if symbols[label] not in children]
    usual = [label for label in _USUAL_STARTS if label in symbols]
    phrases = [label for label in unused if tables.rules_of(symbols[label])]
    return list(dict.fromkeys(phrases[:3] + usual or unused or ranked))[:5]


def with_start(grammar: "FeatureGrammar", start: str | None) -> "FeatureGrammar":
    """A feature grammar with another start category, if one is named."""
    from pcfg_tool.grammar.features.notation import read_category

    try:
        return grammar._replace(start=read_category(start)) if start else grammar
    except InputError as error:
        expected = f"{option('start')} takes a category, such as 'NP[NUM=sg]'"
        raise OptionError(f"{expected}: {error.cause}") from None

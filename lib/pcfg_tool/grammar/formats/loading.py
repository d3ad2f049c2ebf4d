"""Tell what kind of grammar some files hold, and read it in the form that is asked for."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from pcfg_tool.errors import InputError
from pcfg_tool.files.bundled import bundled, bundled_model
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.conventions import USUAL, Conventions
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.grammar.tables import Tables
from pcfg_tool.kinds import STORED_KINDS

if TYPE_CHECKING:
    from pcfg_tool.files.stored import Stored
    from pcfg_tool.grammar.features.notation import FeatureGrammar

NOTATION_ENDINGS = (".cfg", ".pcfg", ".fcfg", ".gr", ".bnf", ".ebnf")


class GrammarFiles:
    """RULES and LEXICON or their stem, a typed grammar, a compiled grammar or a model.

    A bundled model may be given by its name, and no paths at all mean the English one.
    `rest` has the paths after those. A reader is imported only when its kind of file is met.
    """

    is_held = False

    def __init__(
        self,
        paths: Sequence[str],
        open_source: Callable[[str], Source] = Source,
        conventions: Conventions = USUAL,
    ) -> None:
        self.conventions = conventions
        first, *self.rest = paths or [bundled("english.model")]
        if not os.path.isfile(first) and os.path.isfile(f"{first}.rules"):
            first, self.rest = f"{first}.rules", [f"{first}.lexicon", *self.rest]
        elif not os.path.exists(first) or os.path.isdir(first):
            first = bundled_model(first) or first
        self.source = open_source(first)
        self.name = self.source.name
        self.is_stored = self.source.is_stored()
        ending = os.path.splitext(first.lower().removesuffix(".gz"))[1]
        self._lexicon = None
        if self.rest and not self.is_stored and _is_half(self.source, ending, self.rest[0]):
            self._lexicon = open_source(self.rest.pop(0))
        elif ending in (".rules", ".lexicon") and not (self.is_stored or _is_whole(self.source)):
            raise InputError("this is half a grammar; name both files: RULES LEXICON", self.name)
        elif ending not in NOTATION_ENDINGS and self.source.size() == 0:
            cause = "the file is empty, so there are no rules"
            raise InputError(f"{cause}; as a model, it is damaged or cut short", self.name)

    @cached_property
    def stored(self) -> "Stored | None":
        """The opened file, if it is a compiled grammar or a model."""
        if not self.is_stored:
            return None
        from pcfg_tool.files.stored import Stored

        return Stored(self.source)

    @property
    def is_model(self) -> bool:
        """Whether `train` made it."""
        return self.stored is not None and self.stored.kind in STORED_KINDS

    @property
    def is_notation(self) -> bool:
        """Whether it is one typed file."""
        return not self.is_stored and self._lexicon is None

    @cached_property
    def written(self) -> "Grammar | FeatureGrammar":
        """The rules, with their features if they have any."""
        if self.is_notation:
            from pcfg_tool.grammar.formats.notation import read_any_notation

            return read_any_notation(self.source, conventions=self.conventions)
        if self._lexicon is None:
            return self._cut(self._compiled.grammar())
        from pcfg_tool.grammar.formats.course_files import read_grammar

        return self._cut(read_grammar(self.source, self._lexicon, self.conventions))

    @cached_property
    def grammar(self) -> Grammar:
        """The rules, with any features spelled out in their labels."""
        return without_features(self.written)

    @cached_property
    def tables(self) -> Tables:
        """The rules as chart parsers read them."""
        if self.is_stored and not self.conventions.characters:
            return self._compiled
        from pcfg_tool.grammar.formats.plain_lines_kernel import Unusual, number_lines
        from pcfg_tool.grammar.transform.tabulate import tables_of, tabulate

        is_plain = not (self.conventions.log_base or self.conventions.characters)
        if self._lexicon and "written" not in vars(self) and is_plain:
            with suppress(Unusual):
                return tables_of(*number_lines(self.source.text(), self._lexicon.text()))
        return tabulate(self.grammar)

    @cached_property
    def _compiled(self) -> Tables:
        if self.is_model or not self.stored:
            cause = "this is a trained model, and a plain grammar is needed, as `induce` makes"
            raise InputError(cause, self.name)
        from pcfg_tool.grammar.formats.compiled import read_compiled

        return read_compiled(self.stored)

    def _cut(self, grammar: "Grammar | FeatureGrammar") -> "Grammar | FeatureGrammar":
        if not self.conventions.characters:
            return grammar
        from pcfg_tool.grammar.transform.letters import in_characters

        return in_characters(grammar)


class HeldGrammar(GrammarFiles):
    """A grammar that is in memory already, or the bytes of a stored file."""

    is_held = True

    def __init__(
        self, held: "Grammar | FeatureGrammar | bytes", conventions: Conventions = USUAL
    ) -> None:
        self.conventions = conventions
        self.is_stored = isinstance(held, bytes)
        self.name, self.rest, self._lexicon = "model" if self.is_stored else "grammar", [], None
        if isinstance(held, bytes):
            self.source = Source.of_bytes(held, self.name)
        else:
            self.written = self._cut(held)


def _is_half(source: Source, ending: str, following: str) -> bool:
    """Whether a file with another after it is RULES or LEXICON, and not a whole typed grammar."""
    if ending in (".rules", ".lexicon", *NOTATION_ENDINGS):
        is_pair = following.removesuffix(".gz").endswith((".rules", ".lexicon"))
        return ending not in NOTATION_ENDINGS and (is_pair or not _is_whole(source))
    first = source.first_line()
    if os.path.isfile(following):
        second = Source(following, warn=lambda _: None)
        if not second.is_stored() and re.fullmatch(r"\S+\s+\S+\s+[0-9.,e-]+", second.first_line()):
            return True
        if not second.is_stored() and second.first_line().startswith("(") and "->" in first:
            return False
    is_typed = re.match(r"%|Grammar with |[0-9.]+\s+[^-]|.*(?:→|::=|\s\|\s|\]$)", first)
    if is_typed or (" -> " in first and not re.search(r"[^#]\s[0-9.,e-]+$", first)):
        return False
    return not _is_whole(source)


def _is_whole(source: Source) -> bool:
    """Whether one file has both RULES and LEXICON."""
    from pcfg_tool.grammar.formats.one_file import lexicon_offset

    return lexicon_offset(source.text()) is not None


def without_features(grammar: "Grammar | FeatureGrammar") -> Grammar:
    """A plain grammar with the same sentences."""
    if isinstance(grammar, Grammar):
        return grammar
    from pcfg_tool.grammar.features.expansion import expand

    return expand(grammar).grammar

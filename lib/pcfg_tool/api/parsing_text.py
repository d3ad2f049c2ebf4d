"""Parse running text, and keep each token's and phrase's place in it."""

from collections.abc import Iterable, Iterator

from pcfg_tool.api.arguments import check_least, several
from pcfg_tool.api.parsing import Parser
from pcfg_tool.api.sentences import is_missing, lines_in, placed
from pcfg_tool.api.text import Text, lines_of
from pcfg_tool.errors import OptionError
from pcfg_tool.parsers.build import vocabulary
from pcfg_tool.parsers.cutting import Cutting
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.report.phrases import ParsedSentence
from pcfg_tool.text.passages import Passage


def parse_text(
    parser: Parser,
    text: Text,
    *,
    raw: bool = True,
    lines: bool = False,
    penn: bool = False,
    jobs: int = 1,
) -> Iterator[ParsedSentence]:
    """Each sentence of a text with its tree, tokens and phrases, as `parse --raw --json` has it.

    Unless it is `raw`, the text has one sentence of tokens a line.
    """
    check_least(1, jobs=jobs)
    cutting = _cutting(parser, raw, lines, penn)
    sentences = cutting.sentences(lines_in(text, is_running=cutting.raw and not lines))
    return ordered_map(lambda sentence: parser._located(sentence, cutting.raw), sentences, jobs)


def parse_texts(
    parser: Parser,
    texts: Iterable[str | None],
    *,
    raw: bool = True,
    lines: bool = False,
    penn: bool = False,
    jobs: int = 1,
) -> Iterator[list[ParsedSentence]]:
    """For each text, such as a table's cell, a list of what `parse_text` gives.

    A missing value (None, NaN or the NA of pandas) gives an empty list.
    """
    check_least(1, jobs=jobs)
    cutting, items = _cutting(parser, raw, lines, penn), placed(several(texts, "texts"), "item")

    def sentences() -> Iterator[Passage | None]:
        """Threads take single sentences, so that one long text keeps all busy. None ends a text."""
        for place, text in items:
            if isinstance(text, str):
                yield from cutting.sentences(lines_of(text))
            elif not is_missing(text):
                raise TypeError(f"{place} is {text!r:.40}, where a string is due")
            yield None

    def located(sentence: Passage | None) -> ParsedSentence | None:
        return sentence and parser._located(sentence, cutting.raw)

    return _by_text(ordered_map(located, sentences(), jobs))


def _by_text(sentences: Iterable[ParsedSentence | None]) -> Iterator[list[ParsedSentence]]:
    text: list[ParsedSentence] = []
    for sentence in sentences:
        if sentence is None:
            yield text
            text = []
        else:
            text.append(sentence)


def _cutting(parser: Parser, raw: bool, lines: bool, penn: bool) -> Cutting:
    options, characters = parser._options, parser._files.conventions.characters
    if raw and (options.tagged or options.bracketed):
        tokens = "word/TAG tokens" if options.tagged else "tokens and brackets"
        raise OptionError(f"a parser of {tokens} takes no running text; add raw=False")
    return Cutting(
        raw=raw and not characters,
        lines=lines,
        penn=penn,
        characters=characters,
        bracketed=options.bracketed,
        vocabulary=None if parser._advice.is_english else vocabulary(parser._inner),
        longest=options.max_length,
    )

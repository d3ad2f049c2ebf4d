"""Each word's surprisal."""

from collections.abc import Iterable, Iterator
from typing import Any

from pcfg_tool.api.arguments import Sentence, Unknown, check_choice, check_least
from pcfg_tool.api.grammars import AnyGrammar, LogBase, opened
from pcfg_tool.api.sentences import all_sentences, lines_in, words_of
from pcfg_tool.errors import OptionError
from pcfg_tool.parsers.base import MAX_LENGTH, MAX_MEMORY
from pcfg_tool.parsers.build import is_english, vocabulary
from pcfg_tool.parsers.cutting import Cutting
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.prefixes.surprisal import ENGLISH, Predictor
from pcfg_tool.parsers.prefixes.table import SurprisalTable
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.text.passages import Passage
from pcfg_tool.trees.unknown import STAND_INS


def surprisal(
    grammar: AnyGrammar | None,
    sentences: Iterable[Sentence],
    *,
    start: str | None = None,
    unknown: Unknown = None,
    ignore_case: bool = False,
    characters: bool = False,
    log_weights: LogBase = None,
    raw: bool = False,
    table: bool = False,
    jobs: int = 1,
    max_length: int = MAX_LENGTH,
    max_memory: int = MAX_MEMORY,
) -> Iterator[list[Any]]:
    """For each sentence, a Surprisal for each word and for its end. None is the English grammar.

    With `raw`, `sentences` is running text. With `table`, a word has a dict of the table's columns.
    """
    check_choice("unknown", unknown, STAND_INS)
    check_least(1, jobs=jobs, max_length=max_length, max_memory=max_memory)
    if raw and characters:
        raise OptionError("raw=True does not go with characters=True")
    files = opened(
        ENGLISH if grammar is None else grammar, log_weights=log_weights, characters=characters
    )
    options = ParseOptions(
        start=start,
        unknown=unknown,
        ignore_case=ignore_case,
        max_length=max_length,
        max_memory=max_memory,
    )
    predictor = Predictor(files, options)
    if not (raw or table):
        each = (words_of(sentence, files.conventions) for sentence in all_sentences(sentences))
        return ordered_map(lambda words: predictor.surprisals(words)[0], each, jobs)
    text: Any = sentences
    if not raw:
        text = (
            one if isinstance(one, str) else " ".join(words_of(one, files.conventions))
            for one in all_sentences(sentences)
        )
    known = None if is_english(files) else vocabulary(predictor)
    passages = Cutting(raw=raw, characters=characters, vocabulary=known).sentences(
        lines_in(text, is_running=raw)
    )
    layout = SurprisalTable(predictor, parts=True)

    def rows(numbered: tuple[int, Passage]) -> list[Any]:
        found = predictor.surprisals(numbered[1].words)[0]
        return (
            [dict(zip(layout.columns, row)) for row in layout.rows(*numbered, found)]
            if table
            else found
        )

    return ordered_map(rows, enumerate(passages, 1), jobs)

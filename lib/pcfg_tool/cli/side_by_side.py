"""Several files of trees or of CoNLL-U, read sentence by sentence in step."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import Any

from pcfg_tool.cli.inputs import Input, Reader
from pcfg_tool.cli.progress import Progress
from pcfg_tool.dependency.conllu import ConlluReader, Sentence
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.report.pairing import ADVICE, MisalignedError, spelling
from pcfg_tool.trees.brackets import TreeReader
from pcfg_tool.trees.flat_kernel import FlatTree
from pcfg_tool.trees.formats.detection import format_of
from pcfg_tool.trees.sentences import sentence

Analysis = FlatTree | Sentence


class _FlatReader:
    def __init__(self, reader: TreeReader) -> None:
        self._reader = reader

    @property
    def place(self) -> str:
        return self._reader.place

    def __iter__(self) -> Iterator[FlatTree]:
        return self._reader.flat()


class SideBySide:
    """Each sentence's analysis in every file. One that is skipped as bad is left out of all.

    In a `with`, errors about the latest sentence get its places.
    """

    def __init__(
        self, args: argparse.Namespace, sources: list[Source], unlabelled: str = "ROOT"
    ) -> None:
        def reader(source: Source, on_bad: Callable[[InputError], None] | None) -> Reader[Analysis]:
            if format_of(source) == "conllu":
                return ConlluReader(source, on_bad)
            return _FlatReader(TreeReader(source, on_bad, failures=True, unlabelled=unlabelled))

        self.inputs = [Input(args, reader, [source]) for source in sources]
        self._names, self._skips = [source.name for source in sources], args.skip_bad

    def __enter__(self) -> "SideBySide":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, InputError) and not error.place:
            error.place = " and ".join(file.place for file in self.inputs if file.place)

    def __iter__(self) -> Iterator[tuple[int, Any]]:
        """A sentence's number with its analyses, which are all of one kind."""
        streams = [file.quietly() for file in self.inputs]
        rows = self._past_bad(streams) if self._skips else enumerate(zip_longest(*streams), 1)
        is_first = True
        with Progress("sentences") as progress:
            for number, row in rows:
                if is_first or not all(row):
                    self._check(number, row)
                    is_first = False
                yield number, row
                progress.advance()

    def _past_bad(self, streams: list[Iterator[Analysis]]) -> Iterator[tuple[int, Any]]:
        """Read on in the files that lag, unless they lacked the skipped sentence all along."""
        number = 0
        while True:
            row: list[Analysis | None] = [None] * len(streams)
            passed = [0] * len(streams)
            while not passed[0] or (len(set(passed)) > 1 and len(set(map(_words, row))) > 1):
                behind = min(passed)
                for at, file in enumerate(self.inputs):
                    if passed[at] == behind:
                        skipped = file.skipped
                        row[at] = next(streams[at], None)
                        passed[at] += 1 + file.skipped - skipped
            if not any(row):
                return
            yield (number := number + passed[0]), row

    def _check(self, number: int, row: Sequence[Analysis | None]) -> None:
        names = {type(analysis): name for analysis, name in zip(row, self._names)}
        if ended := names.get(type(None)):
            raise MisalignedError(f"{ended} ends before sentence {number}; {ADVICE}")
        if len(names) > 1:
            raise InputError(
                f"{names[Sentence]} holds CoNLL-U, but {names[FlatTree]} holds trees; "
                "`pcfg_tool deps` turns trees into CoNLL-U"
            )


def _words(analysis: Analysis | None) -> tuple[str, ...] | None:
    if analysis is None:
        return None
    words = sentence(analysis.tree()) if isinstance(analysis, FlatTree) else analysis.forms
    return tuple(map(spelling, words))

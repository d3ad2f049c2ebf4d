"""Input that may be bracketed trees or CoNLL-U, and several such files read side by side."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pcfg_tool.cli.inputs import Input, Reader
from pcfg_tool.cli.progress import Progress
from pcfg_tool.dependency.conllu import ConlluReader, Sentence
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.report.pairing import ADVICE, MisalignedError, spelling
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import TreeReader
from pcfg_tool.trees.formats.detection import format_of
from pcfg_tool.trees.sentences import sentence

Analysis = Tree | Sentence


class AnalysisInput(Input[Analysis]):
    """Trees or dependencies, as each file's first line shows. With `failures`, `(())` is read."""

    expects = "bracketed trees or CoNLL-U"

    def __init__(
        self,
        args: argparse.Namespace,
        paths: Sequence[str | Source] | None = None,
        failures: bool = False,
        unlabelled: str = "ROOT",
        repeats: bool = True,
    ) -> None:
        def reader(source: Source, on_bad: Callable[[InputError], None] | None) -> Reader[Analysis]:
            if format_of(source) == "conllu":
                return ConlluReader(source, on_bad)
            return TreeReader(source, on_bad, failures, unlabelled=unlabelled, repeats=repeats)

        super().__init__(args, reader, paths)


class SideBySide:
    """Each sentence's analysis in every file. One that is skipped as bad is left out of all.

    In a `with`, errors about the latest sentence get its places.
    """

    def __init__(
        self, args: argparse.Namespace, sources: list[Source], unlabelled: str = "ROOT"
    ) -> None:
        self.inputs = [AnalysisInput(args, [source], True, unlabelled) for source in sources]
        self._names = [source.name for source in sources]

    def __enter__(self) -> "SideBySide":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, InputError) and not error.place:
            error.place = " and ".join(file.place for file in self.inputs if file.place)

    def __iter__(self) -> Iterator[tuple[int, list[Any]]]:
        """A sentence's number with its analyses, which are all of one kind."""
        streams = [file.quietly() for file in self.inputs]
        number = 0
        with Progress("sentences") as progress:
            while True:
                passed, row = self._next_row(streams)
                number += passed
                if all(analysis is None for analysis in row):
                    return
                self._check(number, row)
                yield number, row
                progress.advance()

    def _next_row(self, streams: list[Iterator[Analysis]]) -> tuple[int, list[Analysis | None]]:
        """Read on in the files that lag, unless they lacked the skipped sentence all along."""
        row: list[Analysis | None] = [None] * len(streams)
        passed = [0] * len(streams)
        while not passed[0] or (len(set(passed)) > 1 and len(set(map(_words, row))) > 1):
            behind = min(passed)
            for at, file in enumerate(self.inputs):
                if passed[at] == behind:
                    skipped = file.skipped
                    row[at] = next(streams[at], None)
                    passed[at] += 1 + file.skipped - skipped
        return passed[0], row

    def _check(self, number: int, row: list[Analysis | None]) -> None:
        names = {type(analysis): name for analysis, name in zip(row, self._names)}
        if ended := names.get(type(None)):
            raise MisalignedError(f"{ended} ends before sentence {number}; {ADVICE}")
        if len(names) > 1:
            raise InputError(
                f"{names[Sentence]} holds CoNLL-U, but {names[Tree]} holds trees; "
                "`pcfg_tool deps` turns trees into CoNLL-U"
            )


def _words(analysis: Analysis | None) -> tuple[str, ...] | None:
    if analysis is None:
        return None
    words = sentence(analysis) if isinstance(analysis, Tree) else analysis.forms
    return tuple(map(spelling, words))

"""What `draw` reads: trees or CoNLL-U."""

import argparse
from collections.abc import Callable, Iterator, Sequence

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import Input, Reader
from pcfg_tool.dependency.conllu import ConlluReader, Sentence
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.report.drawing.formats import Subject
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import TreeReader
from pcfg_tool.trees.formats.detection import format_of

Analysis = Tree | Sentence


class AnalysisInput(Input[Analysis]):
    """Trees or dependencies, as each file shows. A counted tree comes once, and `(())` is read."""

    expects = "bracketed trees or CoNLL-U"

    def __init__(self, args: argparse.Namespace, paths: Sequence[str] | None = None) -> None:
        def reader(source: Source, on_bad: Callable[[InputError], None] | None) -> Reader[Analysis]:
            if format_of(source) == "conllu":
                return ConlluReader(source, on_bad)
            return TreeReader(source, on_bad, failures=True, repeats=False)

        super().__init__(args, reader, paths)


class Subjects:
    """All that is to be drawn. A page goes on past a bad tree or file, or it would not open."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args = args
        self.input = AnalysisInput(args)
        self.has_lost_some = False

    def __iter__(self) -> Iterator[Subject]:
        has_confidences = None
        for subject in self._each_file() if self._args.format == "html" else self._read():
            has_confidences = has_confidences or bool(subject.origin.confidences)
            yield subject
        if self._args.doubtful and has_confidences is False:
            console.warn("no phrase has a confidence, so none is marked; `parse --json` gives them")

    def _read(self) -> Iterator[Subject]:
        for analysis in self.input:
            columns = self.input.record.columns.split("\t")
            yield Subject(analysis, self.input.origin, columns[2] if columns[3:] else "")

    def _each_file(self) -> Iterator[Subject]:
        lenient = argparse.Namespace(**vars(self._args) | {"skip_bad": True})
        for path in self._args.files or ["-"]:
            self.input = AnalysisInput(lenient, [path])
            try:
                yield from self._read()
            except InputError as error:
                console.say(str(error))
                self.has_lost_some = True
            self.has_lost_some |= bool(self.input.skipped) and not self._args.skip_bad

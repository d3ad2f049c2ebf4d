"""What `grep` prints for a tree and for a file."""

import argparse
import os
from collections.abc import Container, Mapping

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import Input
from pcfg_tool.query.nodes_kernel import Index

Hit = tuple[int, Mapping[str, int], str]  # a matching node, the named ones, and the pattern
MATCH, FILE, _LINE = "1;31", "35", "32"  # grep's colours


class Printer:
    """Nodes, words, counts or names of files, as the options say."""

    def __init__(self, args: argparse.Namespace) -> None:
        self.file, self.selected = "", 0  # the file that is being read, and its lines so far
        self._args = args
        has_several = len(args.files) > 1 or any(map(os.path.isdir, args.files))
        self._names_files = (args.with_filename or has_several) and not args.no_filename
        self._shows_nodes = not (args.count or args.files_with_matches or args.quiet)
        self._has_colour = (
            console.wants_colour() if args.colour == "auto" else args.colour != "never"
        )

    def tree(self, trees: Input[Index], index: Index, shown: list[Hit], found: list[Hit]) -> None:
        """A line for each of `shown`. With colour, the nodes of `found` stand out in a tree."""
        if not self._shows_nodes:
            return
        args, prefix = self._args, self._prefix()
        if args.line_number:
            prefix += self._painted(str(trees.line), _LINE) + ":"
        for node, names, _ in shown:
            if args.tree and self._has_colour:
                marked = {n for top, named, _ in found for n in (named.values() or [top])}
                text = self._coloured(index, node, marked)
            elif args.name and not args.tree:
                text = "\t".join(self._text(index, names.get(name)) for name in args.name)
            else:
                text = self._text(index, node)
            console.emit(prefix + text)

    def summary(self) -> None:
        """What -c and -l print when a file is done."""
        if self._args.quiet:
            return
        if self._args.files_with_matches:
            console.emit_all([self._painted(self.file, FILE)] if self.selected else [])
        elif self._args.count:
            console.emit(f"{self._prefix()}{self.selected}")

    def _text(self, index: Index, node: int | None) -> str:
        if node is None:
            return ""
        if self._args.words:
            return " ".join(index.words(node))
        return self._coloured(index, node, {node}) if self._has_colour else index.text(node)

    def _prefix(self) -> str:
        return self._painted(self.file, FILE) + ":" if self._names_files else ""

    def _painted(self, text: str, colour: str) -> str:
        return f"\x1b[{colour}m{text}\x1b[0m" if self._has_colour else text

    def _coloured(self, index: Index, top: int, marked: Container[int]) -> str:
        """A marked node has its label painted; inside a whole tree, also all that is below it."""
        pieces: list[str] = []
        opened: list[tuple[int, bool]] = []
        for number in range(top, index.size + 1):
            while opened and (number == index.size or opened[-1][0] != index.parent(number)):
                pieces += [self._piece(")", opened.pop()[1])] * (not self._args.words)
            if number > top and not opened:
                break
            is_marked = number in marked or (self._args.tree and bool(opened) and opened[-1][1])
            label = index.label(number)
            if index.is_leaf(number):
                pieces += [" ", self._piece(label, is_marked)]
            else:
                opened.append((number, is_marked))
                pieces += [" ", self._piece(f"({label}", is_marked)] * (not self._args.words)
        return "".join(pieces[1:])

    def _piece(self, text: str, is_marked: bool) -> str:
        return self._painted(text, MATCH) if is_marked else text

"""What `grep` prints for a tree and for a file."""

import argparse
from collections.abc import Container

from pcfg_tool.cli import console
from pcfg_tool.query.nodes_kernel import Index

_MATCH, _FILE, _LINE = "1;31", "35", "32"  # grep's colours


class Printer:
    """Nodes, words, counts or names of files, as the options say."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args = args
        self._names_files = (args.with_filename or len(args.files) > 1) and not args.no_filename
        self._shows_nodes = not (args.count or args.files_with_matches or args.quiet)
        self._has_colour = (
            console.wants_colour() if args.colour == "auto" else args.colour != "never"
        )

    def nodes(self, file: str, line: int, index: Index, shown: list[int], found: list[int]) -> None:
        """A line for each node of `shown`. With colour, those of `found` stand out in it."""
        if not self._shows_nodes:
            return
        args, prefix = self._args, self._prefix(file)
        if args.line_number:
            prefix += self._painted(str(line), _LINE) + ":"
        for number in shown:
            if self._has_colour and (args.tree or not args.words):
                text = self._coloured(index, number, set(found) if args.tree else {number})
            elif args.words:
                text = " ".join(index.words(number))
            else:
                text = index.text(number)
            console.emit(f"{prefix}{text}")

    def summary(self, file: str, selected: int) -> None:
        """What -c and -l print when a file is done."""
        if self._args.quiet:
            return
        if self._args.files_with_matches:
            console.emit_all([self._painted(file, _FILE)] if selected else [])
        elif self._args.count:
            console.emit(f"{self._prefix(file)}{selected}")

    def _prefix(self, file: str) -> str:
        return self._painted(file, _FILE) + ":" if self._names_files else ""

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
        return self._painted(text, _MATCH) if is_marked else text

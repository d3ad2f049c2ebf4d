"""Lay out the man pages and completion scripts where `man` and the shells look for them.

The build runs this: `python -m pcfg_tool.cli.share FOLDER PROGRAM...`.
"""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from pcfg_tool.cli import man_pages
from pcfg_tool.cli.commands import completion
from pcfg_tool.cli.main import argument_parsers

_COMPLETIONS = {
    "bash": "bash-completion/completions/{}",
    "zsh": "zsh/site-functions/_{}",
    "fish": "fish/vendor_completions.d/{}.fish",
}


def shared_files(programs: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each file's path under share/, and its text."""
    yield "man/man1/pcfg_tool.1", man_pages.front_page()
    for name, parser in argument_parsers().items():
        yield f"man/man1/pcfg_tool-{name}.1", man_pages.command_page(name, parser)
    for program in programs:
        if (name := program.removeprefix("pcfg-")) != program:
            yield f"man/man1/{program}.1", f".so man1/pcfg_tool-{name}.1\n"
        for shell, path in _COMPLETIONS.items():
            yield path.format(program), completion.script(program, shell) + "\n"


def write(folder: str, programs: Iterable[str]) -> None:
    """All of them."""
    for name, text in shared_files(programs):
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    write(sys.argv[1], sys.argv[2:])

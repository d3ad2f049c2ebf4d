"""Open a file or stdin, as a command's options say."""

import argparse
import os
import sys

from pcfg_tool.cli import console
from pcfg_tool.cli.progress import input_is_typed
from pcfg_tool.files.source import Source


def open_source(
    args: argparse.Namespace, path: str = "-", expects: str = "text", flushes: bool = True
) -> Source:
    """A file or stdin. Output is flushed before each read, so that a filter answers every line."""
    if path == "-" and os.isatty(0):
        console.say(f"reading {expects} from the terminal; Ctrl-D ends, --help explains")
        input_is_typed()
    before_read = sys.stdout.flush if flushes else lambda: None
    return Source(
        path, args.encoding, console.warn, before_read, getattr(args, "tree_format", None)
    )

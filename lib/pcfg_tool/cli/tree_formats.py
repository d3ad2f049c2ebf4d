"""The option that names the format of the trees. `cli.inputs.open_source` obeys it."""

import argparse

from pcfg_tool.errors import OptionError
from pcfg_tool.trees.formats import FORMATS, checked_format

FORMAT_HELP = f"the trees' format (default: told by content): {', '.join(FORMATS)}"


def add_tree_format(parser: argparse.ArgumentParser) -> None:
    """A command with its own use for --from leaves this out, and sets `args.tree_format` itself."""
    parser.add_argument(
        "--from", dest="tree_format", type=_format, metavar="FORMAT", help=FORMAT_HELP
    )


def _format(text: str) -> str:
    try:
        return checked_format(text)
    except OptionError as error:
        raise argparse.ArgumentTypeError(str(error)) from None

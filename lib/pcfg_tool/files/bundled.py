"""Where the files that ship with the product lie."""

import os

_PACKAGE = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))


def bundled(name: str) -> str:
    """The path of data/NAME: inside an installed package, or at the top of a checkout."""
    installed = os.path.join(_PACKAGE, "data")
    checkout = os.path.join(os.path.dirname(os.path.dirname(_PACKAGE)), "data")
    return os.path.join(installed if os.path.isdir(installed) else checkout, name)

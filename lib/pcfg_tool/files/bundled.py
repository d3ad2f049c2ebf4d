"""Where the files that ship with the product lie."""

import os

_PACKAGE = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))


def bundled(name: str) -> str:
    """The path of data/NAME: inside an installed package, or at the top of a checkout."""
    installed = os.path.join(_PACKAGE, "data")
    checkout = os.path.join(os.path.dirname(os.path.dirname(_PACKAGE)), "data")
    return os.path.join(installed if os.path.isdir(installed) else checkout, name)


def bundled_model(name: str) -> str | None:
    """The path of the model that ships as data/NAME.model, if there is one."""
    path = bundled(f"{name}.model")
    return path if os.path.basename(name) == name and os.path.isfile(path) else None

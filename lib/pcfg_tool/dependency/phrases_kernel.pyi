from collections.abc import Callable

class Phrases:
    def __init__(
        self,
        describe: Callable[[str], tuple[str, frozenset[str], str, bool]],
        keyword: Callable[[str], str],
        spell: Callable[[str, str, str], str],
    ) -> None: ...

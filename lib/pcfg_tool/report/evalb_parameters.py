"""EVALB's parameter file."""

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.report.scoring import PUNCTUATION
from pcfg_tool.trees.clean import ROOT_LABELS
from pcfg_tool.trees.sentences import EMPTY_TAG


class Parameters:
    """What EVALB deletes and what it takes for equal. A new one has that program's defaults."""

    def __init__(self) -> None:
        self.numbers = {"DEBUG": 0, "MAX_ERROR": 10, "CUTOFF_LEN": 40, "LABELED": 1}
        self.labels: dict[str, set[str]] = {
            keyword: set() for keyword in ("DELETE_LABEL", "DELETE_LABEL_FOR_LENGTH", "QUOTE_LABEL")
        }
        self.pairs: dict[str, set[tuple[str, str]]] = {"EQ_LABEL": set(), "EQ_WORD": set()}

    @classmethod
    def customary(cls) -> "Parameters":
        """COLLINS.prm's parameters, with all roots deleted as TOP is and no limit on errors."""
        parameters = cls()
        parameters.numbers["MAX_ERROR"] = 1 << 62
        parameters.labels["DELETE_LABEL"] |= {*ROOT_LABELS, EMPTY_TAG, *PUNCTUATION}
        parameters.labels["DELETE_LABEL_FOR_LENGTH"].add(EMPTY_TAG)
        parameters.pairs["EQ_LABEL"].add(("ADVP", "PRT"))
        return parameters

    @classmethod
    def read(cls, source: Source) -> "Parameters":
        """A keyword and its values on each line. Lines that start with # are comments."""
        parameters = cls()
        for number, line in enumerate(source.lines(), 1):
            keyword, *values = tokens(line) or ["#"]
            if not keyword.startswith("#"):
                parameters._set(keyword, values, source.place(number))
        return parameters

    def are_equal(self, keyword: str, first: str, second: str) -> bool:
        """Under EQ_LABEL or EQ_WORD, which hold both ways but do not chain."""
        pairs = self.pairs[keyword]
        return first == second or (first, second) in pairs or (second, first) in pairs

    def _set(self, keyword: str, values: list[str], place: str) -> None:
        if keyword in self.numbers:
            if not values or not values[0].isdecimal() or len(values[0]) > 18:
                raise InputError(f"{keyword} takes a whole number", place)
            self.numbers[keyword] = int(values[0])
        elif keyword in self.labels:
            if len(values) > 1:
                raise InputError(f"{keyword} takes one label; give each a line of its own", place)
            self.labels[keyword].update(values or [""])  # none means the unlabelled root
        elif keyword in self.pairs:
            if len(values) != 2:
                raise InputError(f"{keyword} takes two values", place)
            self.pairs[keyword].add((values[0], values[1]))
        else:
            known = ", ".join([*self.numbers, *self.labels, *self.pairs])
            raise InputError(f"expected one of {known}, but found {quoted(keyword)}", place)

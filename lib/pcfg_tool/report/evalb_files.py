"""Line a gold and a test file up before EVALB's report, which would blame every later sentence."""

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.report.pairing import ADVICE, MisalignedError
from pcfg_tool.trees.brackets import TreeReader


def lined_up(gold: Source, test: Source) -> list[Source]:
    """Both files anew, with `(())` where the test file has a blank line for a failed parse.

    If their numbers of trees differ all the same, MisalignedError gives both.
    """
    gold_lines, test_lines = list(gold.lines()), list(test.lines())
    gold_starts, test_starts = _starts(gold_lines), _starts(test_lines)
    if gold_starts is not None and test_starts is not None:
        missing = len(gold_starts) - len(test_starts)
        is_linewise = gold_starts == _filled(gold_lines)
        due = gold_starts if is_linewise else range(len(gold_starts))
        blanks = [at for at in due if at < len(test_lines) and not test_lines[at].strip()]
        if missing and (len(blanks) != missing or test_starts != _filled(test_lines)):
            counts = (
                f"{gold.name} has {len(gold_starts):,} and {test.name} has {len(test_starts):,}"
            )
            raise MisalignedError(f"the numbers of trees differ: {counts}; {ADVICE}")
        for at in blanks if missing else ():
            test_lines[at] = "(())"
    files = (gold_lines, gold.name), (test_lines, test.name)
    return [Source.of_text("\n".join(lines), name) for lines, name in files]


def _starts(lines: list[str]) -> list[int] | None:
    """The line of each tree, from 0; None if one is bad, which scoring will report."""
    reader = TreeReader(Source.of_text("\n".join(lines)), failures=True)
    try:
        return [reader.line - 1 for _ in reader]
    except InputError:
        return None


def _filled(lines: list[str]) -> list[int]:
    return [at for at, line in enumerate(lines) if line.strip()]

"""The scores and the report of EVALB, by Sekine and Collins.

Unlike `scoring`, it deletes punctuation by each tree's own tags, and leaves out the sentences that
are unparsed or whose words then differ.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from pcfg_tool.errors import InputError, option
from pcfg_tool.report import scoring_kernel as kernel
from pcfg_tool.report.evalb_files import NO_BRACKET
from pcfg_tool.report.evalb_parameters import Parameters
from pcfg_tool.report.glyphs import visible
from pcfg_tool.report.pairing import spelling
from pcfg_tool.report.scoring import Row, percent
from pcfg_tool.report.spans import Bracketing, Span, count_crossing
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import bare_label

_STATUSES = ("valid", "error", "skip")
# What the kernel counts
_COUNTED = (
    "sentences",
    "valid",
    "exact",
    "gold",
    "test",
    "matched",
    "unlabelled",
    "crossing",
    "uncrossed",
    "words",
    "tags",
    "hardly_crossed",
)
_RULE = "=" * 76
_HEADING = (
    "  Sent.                        Matched  Bracket   Cross        Correct Tag",
    " ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy",
    _RULE,
)


def report(
    sentences: Iterable[Row], parameters: Parameters, complain: Callable[[str], None]
) -> Iterator[str]:
    """The lines for numbered pairs of gold and test trees. `complain` hears of each error."""
    everything: Counter[str] = Counter()
    short: Counter[str] = Counter()
    scorer, rest = quick_scorer(parameters), iter(sentences)
    if not (first := next(rest, None)):
        return
    yield from _HEADING
    for number, (gold, test) in chain([first], rest):
        if scorer.compare(gold, test):
            yield scorer.latest_row(number)
            continue
        length, counts, mismatch = compare_pair(gold.tree(), test.tree(), parameters)
        if mismatch:
            complain(f"{number} : {mismatch}")
            if everything["error"] > parameters.numbers["MAX_ERROR"]:
                cause = "more sentences differ in their words than MAX_ERROR allows"
                raise InputError(f"{cause}; raise it, or score without {option('evalb', True)}")
        everything.update(counts)
        if length <= parameters.numbers["CUTOFF_LEN"]:
            short.update(counts)
        yield _sentence_line(number, length, counts)
    for counts in (everything, short):
        quick = dict(zip(_COUNTED, scorer.sums(counts is short)[0]))
        counts.update(quick, skip=quick["sentences"] - quick["valid"])
    yield from (_RULE, _total_line(everything), "=== Summary ===")
    yield from _summary("All", everything)
    yield from _summary(f"len<={parameters.numbers['CUTOFF_LEN']}", short)


def compare_pair(
    gold_tree: Tree, test_tree: Tree, parameters: Parameters
) -> tuple[int, Counter[str], str | None]:
    """A sentence's length, its counts, and how its words differ if they do."""
    whole = Bracketing.of(gold_tree)
    length = sum(tag not in parameters.labels["DELETE_LABEL_FOR_LENGTH"] for tag in whole.tags)
    gold, test = _after_deleting(whole, Bracketing.of(test_tree), parameters)
    if test_tree.is_noparse or not test.words:
        return length, Counter(skip=1), None
    if mismatch := _mismatch(gold.words, test.words, parameters):
        return length, Counter(error=1), mismatch
    return length, _scored(gold, test, parameters), None


def quick_scorer(parameters: Parameters) -> kernel.Scorer:
    """The kernel that does what `compare_pair` does, for the usual pairs."""
    numbers: dict[str, int] = {}
    labels, unscored = parameters.labels, _unscored(parameters)

    def number(label: str) -> int:
        return numbers.setdefault(label, len(numbers))

    def described(label: str) -> tuple[int, int, int]:
        flags = kernel.UNSCORED * (bare_label(label) in unscored)
        flags |= kernel.SILENT * (label in labels["DELETE_LABEL"])
        flags |= kernel.NO_LENGTH * (label in labels["DELETE_LABEL_FOR_LENGTH"])
        return number(bare_label(label)), number(label), flags

    equal = [(number(first), number(second)) for first, second in parameters.pairs["EQ_LABEL"]]
    equal += [(second, first) for first, second in equal]
    short, is_labelled = parameters.numbers["CUTOFF_LEN"], bool(parameters.numbers["LABELED"])
    return kernel.Scorer(described, short, equal, is_labelled, skips=True)


def _after_deleting(gold: Bracketing, test: Bracketing, parameters: Parameters) -> list[Bracketing]:
    deleted = parameters.labels["DELETE_LABEL"]
    kept = [[tag not in deleted for tag in side.tags] for side in (gold, test)]
    if sum(kept[0]) != sum(kept[1]):
        _restore_quotes((gold, test), kept, parameters.labels["QUOTE_LABEL"])
    return [gold.keeping(kept[0]), test.keeping(kept[1])]


def _restore_quotes(sides: Iterable[Bracketing], kept: list[list[bool]], tags: set[str]) -> None:
    """Keep a quote that one side would delete and the other took for a possessive."""
    quotes = [
        [at for at, word in enumerate(side.words) if word in "'\"/" and side.tags[at] in tags]
        for side in sides
    ]
    for in_gold in quotes[0]:
        for in_test in quotes[1]:
            is_opposite = sum(kept[0][:in_gold]) == sum(kept[1][:in_test])
            if is_opposite and kept[0][in_gold] != kept[1][in_test]:
                kept[0][in_gold] = kept[1][in_test] = True


def _mismatch(gold: list[str], test: list[str], parameters: Parameters) -> str | None:
    if len(gold) != len(test):
        return f"Length unmatch ({len(gold)}|{len(test)})"
    for wanted, found in zip(gold, test):
        is_equal = parameters.are_equal("EQ_WORD", wanted, found)
        if not is_equal and spelling(wanted) != spelling(found):
            return visible(f"Words unmatch ({wanted}|{found})")
    return None


def _scored(gold: Bracketing, test: Bracketing, parameters: Parameters) -> Counter[str]:
    wanted, found = _brackets(gold, parameters), _brackets(test, parameters)
    matched = _count_matches(wanted, found, parameters)
    crossing = count_crossing(wanted, found, len(gold.words))
    return Counter(
        valid=1,
        gold=len(wanted),
        test=len(found),
        matched=matched,
        exact=int(len(wanted) == len(found) == matched),
        crossing=crossing,
        uncrossed=int(crossing == 0),
        hardly_crossed=int(crossing <= 2),
        words=len(gold.words),
        tags=sum(parameters.are_equal("EQ_LABEL", *tags) for tags in zip(gold.tags, test.tags)),
    )


def _brackets(side: Bracketing, parameters: Parameters) -> list[Span]:
    unscored = _unscored(parameters)
    bare = ((bare_label(label), start, end) for label, start, end in side.spans)
    return [span for span in bare if span[0] not in unscored]


def _unscored(parameters: Parameters) -> set[str]:
    deleted = parameters.labels["DELETE_LABEL"]
    equals = {x for pair in parameters.pairs["EQ_LABEL"] if deleted & set(pair) for x in pair}
    return {*deleted, *equals, NO_BRACKET}


def _count_matches(gold: list[Span], test: list[Span], parameters: Parameters) -> int:
    """From the top down, each gold bracket takes the first free one that fits."""
    free: dict[tuple[int, int], list[str]] = defaultdict(list)
    for label, start, end in reversed(test):
        free[start, end].append(label)
    matched = 0
    for label, start, end in reversed(gold):
        for other in free[start, end]:
            if not parameters.numbers["LABELED"] or parameters.are_equal("EQ_LABEL", label, other):
                free[start, end].remove(other)
                matched += 1
                break
    return matched


def _shares(counts: Counter[str]) -> tuple[float, float, float]:
    """Recall, precision and tagging accuracy."""
    recall, precision = (percent(counts["matched"], counts[side]) for side in ("gold", "test"))
    return recall, precision, percent(counts["tags"], counts["words"])


def _sentence_line(number: int, length: int, counts: Counter[str]) -> str:
    recall, precision, tagging = _shares(counts)
    status = [counts[name] for name in _STATUSES].index(1)
    return (
        f"{number:4}{length:5}{status:5}{recall:8.2f}{precision:7.2f}{counts['matched']:6}"
        f"{counts['gold']:7}{counts['test']:5}{counts['crossing']:7}"
        f"{counts['words']:7}{counts['tags']:6}{tagging:9.2f}"
    )


def _total_line(counts: Counter[str]) -> str:
    recall, precision, tagging = _shares(counts)
    brackets = (
        f"{recall:22.2f}{precision:7.2f} {counts['matched']:6} "
        f"{counts['gold']:5} {counts['test']:5}  {counts['crossing']:5}"
    )
    words = f"  {counts['words']:5} {counts['tags']:5}{tagging:9.2f}"
    return brackets + words if counts["gold"] and counts["test"] else words


def _summary(title: str, counts: Counter[str]) -> Iterator[str]:
    recall, precision, tagging = _shares(counts)
    valid = counts["valid"]
    figures = {
        "Number of sentence": sum(counts[name] for name in _STATUSES),
        "Number of Error sentence": counts["error"],
        "Number of Skip  sentence": counts["skip"],
        "Number of Valid sentence": valid,
        "Bracketing Recall": recall,
        "Bracketing Precision": precision,
        "Bracketing FMeasure": 2 * precision * recall / (precision + recall or 1),
        "Complete match": percent(counts["exact"], valid),
        "Average crossing": counts["crossing"] / (valid or 1),
        "No crossing": percent(counts["uncrossed"], valid),
        "2 or less crossing": percent(counts["hardly_crossed"], valid),
        "Tagging accuracy": tagging,
    }
    yield from ("", f"-- {title} --")
    for name, figure in figures.items():
        yield f"{name:26}= {figure:{'6.2f' if isinstance(figure, float) else '6'}}"

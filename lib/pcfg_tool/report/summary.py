"""Set out a tally's figures, as tables for people and as one object for scripts."""

from collections.abc import Iterator, Sequence

from pcfg_tool.report.bootstrap import RESAMPLES, paired_bootstrap
from pcfg_tool.report.glyphs import padded, visible, width
from pcfg_tool.report.tally import AttachmentTally, BracketTally

AnyTally = BracketTally | AttachmentTally
_JSON_ONLY = ("sentence_f1", "unlabelled_sentence_f1")  # scripts count the table's rows
_TITLES = {
    "precision": "labelled precision",
    "recall": "labelled recall",
    "f1": "labelled F1",
    "unlabelled_f1": "unlabelled F1",
    "average_crossing": "crossing brackets per sentence",
    "no_crossing": "sentences with none crossing",
    "uas": "unlabelled attachment (UAS)",
    "las": "labelled attachment (LAS)",
}


def as_record(tally: AnyTally, by_label: bool, rival: AnyTally | None) -> dict[str, object]:
    """The overall figures at the top, and the others under keys of their own."""
    overall, second = tally.figures()
    record: dict[str, object] = {**overall, tally.second: second}
    if by_label:
        record["by_label"] = tally.by_label()
    if rival:
        found = paired_bootstrap(tally.fractions, rival.fractions)
        record["against"] = {
            rival.headline: rival.figures()[0][rival.headline],
            **found._asdict(),
            "significant": found.is_significant,
        }
    return record


def as_lines(tally: AnyTally, by_label: bool, rival: AnyTally | None) -> Iterator[str]:
    """The figures as tables."""
    overall, second = tally.figures()
    rows: list[Sequence[str | float]] = [("", *tally.titles)]
    for key, figure in overall.items():
        if key in _JSON_ONLY:
            continue
        other = second[key] if second["sentences"] or key == "sentences" else "-"
        rows.append((_TITLES.get(key, key.replace("_", " ")), figure, other))
    yield from _table(rows)
    if by_label:
        rows = [("label", "gold", "test", "missed", "wrong", "precision", "recall", "F1")]
        rows += [(visible(label), *row.values()) for label, row in tally.by_label().items()]
        yield from ("", *_table(rows))
    if rival:
        yield from ("", *_verdict(tally, rival))


def _verdict(tally: AnyTally, rival: AnyTally) -> Iterator[str]:
    found = paired_bootstrap(tally.fractions, rival.fractions)
    ours, theirs = (side.figures()[0][side.headline] for side in (tally, rival))
    yield (
        f"{tally.headline.upper()} {ours:.2f} against {theirs:.2f}: {found.difference:+.2f}, "
        f"with a 95% interval from {found.low:+.2f} to {found.high:+.2f}"
    )
    verdict = "is significant" if found.is_significant else "is not significant"
    method = f"paired bootstrap, {RESAMPLES:,} resamples"
    yield f"The difference {verdict}: p = {found.p_value:.4f} ({method})"


def _table(rows: list[Sequence[str | float]]) -> Iterator[str]:
    cells = [[f"{x:.2f}" if isinstance(x, float) else str(x) for x in row] for row in rows]
    first, *others = (max(map(width, column)) for column in zip(*cells))
    for title, *figures in cells:
        yield "  ".join([padded(title, first), *map(str.rjust, figures, others)])

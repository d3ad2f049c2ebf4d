"""Marks in the spelling that a vocabulary knows."""

import pytest

from pcfg_tool.text.marks import respeller

PENN = {"``", "''", "`", "'", "--", "-", "...", "-LRB-", "-RRB-", "-LCB-", "-RCB-", "'s", "n't"}
TYPED = {'"', "'", "—", "-", "…", "-LRB-", "-RRB-", "[", "]", "’s", "``"}


@pytest.mark.parametrize(
    ("known", "typed", "expected"),
    [
        (PENN, '" We won , " she said .', "`` We won , '' she said ."),
        (PENN, 'We won , " she said , " at last .', "We won , '' she said , `` at last ."),
        (PENN, 'She said , " We won .', "She said , `` We won ."),
        (PENN, "“ It ’s ‘ odd ’ ” — no …", "`` It 's ` odd ' '' -- no ..."),
        (PENN, "» Go « or « stay »", "`` Go '' or `` stay ''"),
        (PENN, "„ Go “", "`` Go ''"),
        (
            PENN,
            "the dogs ' so ' called ' [ 1 ] { 2 }",
            "the dogs ' so ` called ' -LRB- 1 -RRB- -LCB- 2 -RCB-",
        ),
        (TYPED, "`` We won , '' she said .", '" We won , " she said .'),
        (TYPED, "` It 's ' -- -LSB- 1 -RSB- ... –", "' It ’s ' — [ 1 ] … —"),
        (PENN | TYPED, "\" a \" `` b '' — --", "\" a \" `` b '' — --"),
        (set(), "“ It ’s ” --", "“ It ’s ” --"),
    ],
)
def test_marks_take_the_known_spelling(known, typed, expected):
    assert respeller(known)(typed.split()) == expected.split()

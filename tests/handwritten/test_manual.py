"""The manual's sessions print what it says."""

import re

import pytest

from support import ROOT, shell

SESSIONS = re.findall(
    r"```console\n\$ (.*)\n((?s:.*?))```", (ROOT / "docs/grammars.md").read_text()
)


@pytest.mark.parametrize(("command", "output"), SESSIONS, ids=range(len(SESSIONS)))
def test_session(command, output):
    assert shell(command, cwd=ROOT, status=None).out == output

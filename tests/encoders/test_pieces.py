"""What needs no encoder: the running text that one is given, and the want of the extra."""

import pytest

from latent_support import PETS, VERSION_2
from pcfg_tool.encoders import extra
from pcfg_tool.encoders.pieces import running_text
from pcfg_tool.errors import InputError
from support import run


@pytest.mark.parametrize(
    ("tokens", "text"),
    [
        ("`` Do n't ! '' she said .", ' "Don\'t!" she said.'),
        ('" It ’s $ 5 -LRB- or 6 % -RRB- "', ' "It\'s $5 (or 6%)"'),
        (", a", " , a"),
    ],
)
def test_tokens_become_running_text(tokens, text):
    found, places = running_text(tokens.split())
    assert found == text
    assert "".join(found[start:end] for start, end in places) == text.replace(" ", "")


def test_a_missing_library_names_the_extra():
    with pytest.raises(InputError, match=r"no_such_library.*pcfg_tool\[encoder\].*make encoder"):
        extra.require(("os", "no_such_library"))


def test_an_encoder_goes_only_with_a_model_that_has_one():
    assert "trained with one" in run("parse", "--encoder", ".", VERSION_2, status=None).err
    refusal = run("train", "--kind", "transition", "--encoder", "x", "m", stdin=PETS, status=None)
    assert "--encoder does not go with" in refusal.err

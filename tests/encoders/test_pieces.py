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


@pytest.mark.parametrize(
    ("needs", "name"), [(extra.TO_PARSE, "large"), (extra.TO_TRAIN, "encoder")]
)
def test_a_missing_library_names_the_extra_with_a_path(monkeypatch, needs, name):
    monkeypatch.setattr(extra, "find_spec", lambda library: library != "tokenizers")
    with pytest.raises(InputError, match=rf"needs tokenizers;.*'\.\[{name}\]'.*make {name}"):
        extra.require(needs)


def test_an_encoder_goes_only_with_a_model_that_has_one():
    assert "trained with one" in run("parse", "--encoder", ".", VERSION_2, status=None).err
    refusal = run("train", "--kind", "transition", "--encoder", "x", "m", stdin=PETS, status=None)
    assert "--encoder does not go with" in refusal.err

"""A model's file, also when its checksum is right and its content is not."""

import random
import sys
from contextlib import suppress

import msgspec
import numpy as np
import pytest

from latent_support import PETS, VERSION_1, VERSION_2, VERSION_3, trees_of
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored, pack
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.span.kind import build, facts
from pcfg_tool.parsers.span.model import KIND, VERSION, model_bytes, read_model

MODEL = read_model(Stored(Source(VERSION_2)))
WORDS = ["cats", "see", "fish", "with", "bones"]
WEIGHTS = [
    -0.730604,
    -6.132426,
    -107.581276,
]  # of their three best trees, by the release that wrote version 1


def stored(folder, content):
    (folder / "m").unlink(missing_ok=True)
    (folder / "m").write_bytes(content)
    return Stored(Source(folder / "m"))


def test_the_format_is_still_that_of_version_3():
    assert model_bytes(read_model(Stored(Source(VERSION_3)))) == VERSION_3.read_bytes()


@pytest.mark.parametrize("path", [VERSION_1, VERSION_2, VERSION_3])
@pytest.mark.parametrize("fast", [False, True])
def test_every_version_gives_its_trees(path, fast):
    parser = build(Stored(Source(path)), ParseOptions(fast=fast))
    for tree in trees_of(PETS)[:2]:
        assert next(parser.parses(tree.words())).tree == tree


def test_version_1_keeps_its_weights():
    parses = build(Stored(Source(VERSION_1)), ParseOptions()).parses(WORDS, 3)
    assert [weight for _, weight in parses] == pytest.approx(WEIGHTS, rel=1e-5)


def test_weights_stay_in_the_mapped_file():
    with open("/proc/self/maps") if sys.platform == "linux" else pytest.skip("no /proc") as maps:
        spans = [line.split()[0].split("-") for line in maps if str(VERSION_2) in line]
    for view in (MODEL.grammars[0].weights, MODEL.networks[0].embeddings.data):
        address = np.frombuffer(view, np.uint8).ctypes.data
        assert any(int(start, 16) <= address < int(end, 16) for start, end in spans)


def test_a_later_version(tmp_path):
    with pytest.raises(InputError, match="upgrade"):
        read_model(stored(tmp_path, pack(KIND, VERSION + 1, MODEL)))


def spoilt(value, dice):
    """A copy with one part changed, cut short or left out."""
    if isinstance(value, dict | list) and value and dice.random() < 0.9:
        key = dice.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value = value.copy()
        value[key] = spoilt(value[key], dice)
        return value
    if isinstance(value, bytes) and value and dice.random() < 0.7:
        at, run = dice.randrange(len(value)), bytes([dice.choice([0, 1, 9, 127, 255])])
        return (value[:at] + run * dice.choice([1, 1, 4, 999]) + value[at + 1 :])[: len(value)]
    if isinstance(value, bytes | list | str):
        return value[: dice.choice([0, 1, -1, -64, len(value) // 2])]
    return dice.choice([0, -1, 32, 64, 1 << 40])


@pytest.mark.parametrize("path", [VERSION_1, VERSION_2, VERSION_3])
def test_nonsense_is_refused_or_parses(tmp_path, path):
    (*_, version, _, parts), dice = msgspec.msgpack.decode(path.read_bytes()), random.Random(0)
    words, parsed = ["cats", "see", "new", "fish"], 0
    for _ in range(300):
        file = stored(tmp_path, pack(KIND, version, spoilt(parts, dice)))
        with suppress(InputError):
            facts(file)
            assert next(build(file, ParseOptions()).parses(words)).tree.words() == words
            parsed += 1
    assert 40 < parsed < 260

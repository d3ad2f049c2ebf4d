"""A model's file, also when its checksum is right and its content is not."""

import random
import sys
from contextlib import suppress

import msgspec
import numpy as np
import pytest

from latent_support import VERSION_1
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored, pack
from pcfg_tool.grammar.latent.model import KIND, VERSION, model_bytes, read_model
from pcfg_tool.parsers.latent.kind import facts
from pcfg_tool.parsers.latent.parser import LatentParser

MODEL = read_model(Stored(Source(VERSION_1)))


def stored(folder, content):
    (folder / "m").unlink(missing_ok=True)
    (folder / "m").write_bytes(content)
    return Stored(Source(folder / "m"))


def test_the_format_is_still_that_of_version_1():
    assert model_bytes(MODEL) == VERSION_1.read_bytes()


def test_weights_stay_in_the_mapped_file():
    with open("/proc/self/maps") if sys.platform == "linux" else pytest.skip("no /proc") as maps:
        spans = [line.split()[0].split("-") for line in maps if str(VERSION_1) in line]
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
    if isinstance(value, bytes) and dice.random() < 0.7:
        at, run = dice.randrange(len(value)), bytes([dice.choice([0, 1, 9, 127, 255])])
        return (value[:at] + run * dice.choice([1, 1, 4, 999]) + value[at + 1 :])[: len(value)]
    if isinstance(value, bytes | list | str):
        return value[: dice.choice([0, 1, -1, -64, len(value) // 2])]
    return dice.choice([0, -1, 32, 64, 1 << 40])


def test_nonsense_is_refused_or_parses(tmp_path):
    parts, dice = msgspec.msgpack.decode(msgspec.msgpack.encode(MODEL)), random.Random(0)
    words, parsed = ["cats", "see", "new", "fish"], 0
    for _ in range(400):
        file = stored(tmp_path, pack(KIND, VERSION, spoilt(parts, dice)))
        with suppress(InputError):
            facts(file)
            assert next(LatentParser.of_stored(file).parses(words)).tree.words() == words
            parsed += 1
    assert 50 < parsed < 350

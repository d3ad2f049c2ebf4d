"""Stored files of every kind, altered under a right checksum: a result or an error, never a crash.

`make test-sanitised` tries far more of them, and there a kernel's stray read or write is fatal.
"""

import math
import os
import struct
import zlib
from array import array
from contextlib import suppress
from functools import cache

import msgspec
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from handwritten_support import read
from pcfg_tool import InputError, Model, NoParse, generate, load, surprisal
from pcfg_tool.errors import OptionError
from pcfg_tool.grammar.arrays_kernel import group
from pcfg_tool.grammar.formats.compiled import compiled_bytes
from pcfg_tool.grammar.formats.loading import HeldGrammar
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.kinds import STORED_KINDS
from pcfg_tool.parsers.build import kind_module
from pcfg_tool.report.description import grammar_facts
from support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::RuntimeWarning")
TRIES = int(os.environ.get("ALTERED_FILES") or 25)
GRAMMARS = {
    "choices": "S -> A A [.2] | A B [.2] | A S [.1] | B A B [.1] | A [.4]\n"
    "A -> 'the' [.5] | A B [.2] | A A [.1] | B [.2]\nB -> 'dog' [.6] | 'the' [.2] | 'UNK' [.2]",
    "helpers": "S -> A* 'dog' B [.5] | S S [.1] | S B [.1] | S A [.3]\n"
    "A -> 'the' [.9] | S [.1]\nB -> [.5] | B 'UNK' [.3] | 'dog' [.2]",
}
FILES = sorted(str(path.relative_to(ROOT)) for path in ROOT.glob("tests/**/version-[0-9]*.*"))
SENTENCES = [["dog"], ["the", "dog"], ["the", "dog", "saw", "the", "dog", "."]]
FOR_GRAMMARS = [
    *({"paradigm": name, "max_steps": 300} for name in ("deductive", "earley", "top-down")),
    *({"rank_beam": 2}, {"threshold_beam": 0.1}, {"decode": "max-recall"}),
    {"decode": "max-recall", "fast": True},
]
INTEGERS = st.integers(-2, 12) | st.sampled_from([63, 64, 65, 255, 1 << 15, 2**31 - 1, -(2**31)])
REALS = st.sampled_from([0.0, -1.0, 1.0, 2.0, 1e-38, 1e38, math.inf, -math.inf, math.nan])
EXTREMES = st.sampled_from([5e-324, 1e-200, 1.0, 1e200, 1e308])
PATCHES = st.one_of(
    INTEGERS.map(struct.Struct("<i").pack),
    INTEGERS.map(lambda number: bytes([number & 255])),
    REALS.map(struct.Struct("<f").pack),
    (REALS | st.sampled_from([5e-324, 1e308])).map(struct.Struct("<d").pack),
    st.sampled_from([b"\x80\x7f", b"\xc0\x7f", b"\x7f\x7f", b"\xff" * 8]),  # bfloat16, and masks
)


@cache
def original(name):
    if name in GRAMMARS:
        return compiled_bytes(tabulate(read(GRAMMARS[name])))
    return (ROOT / name).read_bytes()


def is_stored(value):
    return isinstance(value, bytes) and value[1:].startswith(b"\xa9pcfg_tool")


def altered_file(content, draw):
    *head, _, body = msgspec.msgpack.decode(content)
    for _ in range(draw(st.sampled_from([1, 1, 2]))):
        body = altered(body, draw)
    raw = msgspec.msgpack.encode(body)
    return msgspec.msgpack.encode([*head, zlib.crc32(raw), msgspec.Raw(raw)])


def altered(value, draw):
    """With one change somewhere inside, which keeps the types: others never get past msgspec."""
    if is_stored(value):
        return altered_file(value, draw)
    if isinstance(value, dict) and value:
        # Arrays are what kernels read, so they and what holds them are chosen most often.
        keys = [key for key in value for _ in range(5 if holds_arrays(value[key]) else 1)]
        key = draw(st.sampled_from(keys))
        return value | {key: altered(value[key], draw)}
    if isinstance(value, (bytes, list)) and value:
        return altered_sequence(value, draw)
    if isinstance(value, str):
        return draw(st.sampled_from(["", "ROOT", "NP", "a b", "(", value * 2]))
    if isinstance(value, float):
        return draw(REALS)
    if type(value) is int:
        return draw(INTEGERS | st.sampled_from([value - 1, value + 1, 2 * value, 2**63 - 1]))
    return value


def holds_arrays(value):
    inside = value.values() if isinstance(value, dict) else value if type(value) is list else ()
    return isinstance(value, bytes) or any(map(holds_arrays, inside))


def altered_sequence(value, draw):
    patch = draw(PATCHES) if isinstance(value, bytes) else None
    size = len(patch) if patch else 1
    places = st.integers(0, max(len(value) // size - 1, 0))
    at, other = size * draw(places), size * draw(places)
    how = draw(st.sampled_from(["patch", "patch", "patch", "copy", "copy", "drop", "add", "cut"]))
    if how == "cut":
        return value[:at]
    if how == "patch":
        new = patch or [altered(value[at], draw)]
    else:
        new = value[other : other + size * (how != "drop")]
    return value[:at] + new + value[at + size * (how != "add") :]


def uses(content, options):
    """All that reads such a file."""
    files, model = HeldGrammar(content), Model(content)
    parser = cache(lambda: load(model, unknown="unk", max_memory=1 << 26, **options))
    for words in SENTENCES:
        for count in (1, 3):
            yield lambda w=words, k=count: [str(found.tree) for found in parser().parses(w, k)]
    if files.is_model:
        yield lambda: kind_module(files.stored).facts(files.stored)
    else:
        yield lambda: parser().count(SENTENCES[-1])
        yield lambda: parser().log_probability(SENTENCES[-1])
        yield lambda: list(surprisal(model, SENTENCES, unknown="unk"))
        yield lambda: grammar_facts(files.grammar)
        yield lambda: next(generate(model, 1, all=True, max_length=4), None)


def try_all(content, options):
    for use in uses(content, options):
        with suppress(InputError, NoParse, OptionError):
            use()


def test_every_kind_has_a_file_and_each_use_works_on_it():
    kinds = {msgspec.msgpack.decode(original(name))[1] for name in FILES}
    assert kinds >= set(STORED_KINDS)
    for name in [*GRAMMARS, *FILES]:
        *_, longest, _ = list(uses(original(name), {}))[:6]
        assert longest(), name


@pytest.mark.parametrize("name", [*GRAMMARS, *FILES])
@settings(max_examples=TRIES)
@given(data=st.data())
def test_an_altered_file_gives_a_result_or_an_error(name, data):
    choices = [{}, {"fast": True}, *(FOR_GRAMMARS if name in GRAMMARS else [])]
    options = data.draw(st.sampled_from(choices))
    try_all(altered_file(original(name), data.draw), options)


@pytest.mark.parametrize("name", GRAMMARS)
@settings(max_examples=TRIES)
@given(data=st.data())
def test_so_does_a_grammar_whose_indexes_are_made_to_fit_its_altered_rules(name, data):
    tables, draw = tabulate(read(GRAMMARS[name])), data.draw
    kinds, symbols = bytearray(tables.kinds), len(tables.kinds)
    rules = list(map(list, zip(tables.lefts, tables.parents, tables.rights, tables.weights)))
    for field in draw(st.lists(st.integers(0, 4), min_size=1, max_size=3)):
        if field == 4:
            kinds[draw(st.integers(0, symbols - 1))] = draw(st.integers(0, 2))
        else:
            values = EXTREMES if field == 3 else st.integers(0 if field == 1 else -1, symbols - 1)
            rules[draw(st.integers(0, len(rules) - 1))][field] = draw(values)
    lefts, parents, rights, weights = map(array, "iiid", zip(*sorted(rules)))
    parent_starts, by_parent = group(parents, 0, symbols)
    tables = tables._replace(kinds=kinds, parents=parents, lefts=lefts, rights=rights)._replace(
        weights=weights,
        left_starts=group(lefts, -1, symbols)[0],
        parent_starts=parent_starts,
        by_parent=by_parent,
    )
    try_all(compiled_bytes(tables), draw(st.sampled_from([{}, {"fast": True}, *FOR_GRAMMARS])))

import argparse
import json

import pytest

from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.trees.records import Origin, TypedToken

TREE = "(S (N Dogs) (V bark))"
PARSED = {
    "file": "essay.txt",
    "line": 7,
    "text": "Dogs  bark",
    "start": 20,
    "tree": TREE,
    "log_weight": -1.5,
    "tokens": [
        {"text": "Dogs", "start": 20, "end": 24, "lemma": "dog"},
        {"text": "bark", "start": 26, "end": 30},
    ],
    "phrases": [{"label": "S", "tokens": [0, 2], "confidence": 0.5}],
}


def origins(folder, *lines):
    (folder / "t").write_text("\n".join(lines))
    trees = TreeInput(argparse.Namespace(encoding=None, skip_bad=False), [str(folder / "t")])
    return [trees.origin for _ in trees]


def test_each_kind_of_line_gives_its_origin(tmp_path):
    file = str(tmp_path / "t")
    tokens = [TypedToken("Dogs", 20, 24, "dog"), TypedToken("bark", 26, 30, None)]
    found = origins(tmp_path, json.dumps(PARSED), "", TREE, f"1\t1\t-2.5\t{TREE}")
    assert found == [
        Origin("essay.txt", 7, "Dogs  bark", 20, tokens, {("S", 0, 2): 0.5}, -1.5),
        Origin(file, 3),
        Origin(file, 4, log_weight=-2.5),
    ]
    assert found[0].between(22, 28) == "gs  ba"


@pytest.mark.parametrize("value", [None, [3], {"a": 1}, [{"text": 1}], True])
def test_a_damaged_field_counts_as_absent(tmp_path, value):
    fields = dict.fromkeys(PARSED, value)
    assert origins(tmp_path, json.dumps(fields | {"tree": TREE})) == [
        Origin(str(tmp_path / "t"), 1)
    ]

"""Parallel runs share one copy of a grammar, and under -j 1 each keeps to one core."""

import sys

import pytest

from processes import side_by_side
from support import ROOT, shell

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def compiled(folder, words):
    (folder / "g.rules").write_text("ROOT -> N N 1\n")
    (folder / "g.lexicon").write_text("".join(f"N {at:0>80} 0.5\n" for at in range(words)))
    shell(f"pcfg_tool compile g.rules g.lexicon > {words}.bin", cwd=folder)
    return folder / f"{words}.bin"


def test_a_compiled_grammar_is_shared_and_not_copied(tmp_path):
    sentence = f"{0:080} {1:080}"
    small, large = compiled(tmp_path, 2), compiled(tmp_path, 80_000)
    size = large.stat().st_size / (1 << 20)
    usage = side_by_side(large, sentence)
    assert usage.shared > 0.9 * size
    assert usage.heap - side_by_side(small, sentence).heap < 0.25 * size
    assert usage.threads == 1


def test_a_model_is_shared(tmp_path):
    model = ROOT / "data/english.model"
    if not model.exists():
        model = tmp_path / "model"
        shell(f"pcfg_tool train --rounds 1 model '{ROOT}/data/sample.mrg'", cwd=tmp_path)
    usage = side_by_side(model, "The dog barked .")
    assert usage.shared > 0.9 * model.stat().st_size / (1 << 20)
    assert usage.threads == 1

"""The recipe's tuning of adapters, on a tiny RoBERTa with random weights."""

import pytest

from latent_support import trees_of

pytestmark = pytest.mark.encoder

TREES = trees_of("""
(ROOT (S (NP-SBJ (NNS dogs)) (VP (VBP chase) (NP (DT the) (NNS cats)))))
(ROOT (NP (NP (DT the) (NNS dogs)) (PP (IN with) (NP (NNS bones)))))""")


@pytest.fixture
def encoder(tmp_path, monkeypatch):
    import transformers

    monkeypatch.setenv("PCFG_TOOL_CACHE", str(tmp_path / "cache"))
    sizes = {"hidden_size": 32, "intermediate_size": 32, "num_attention_heads": 2}
    config = transformers.RobertaConfig(vocab_size=20, num_hidden_layers=3, **sizes)
    transformers.AutoModel.from_config(config).save_pretrained(tmp_path)
    words = ["[UNK]", "[PAD]", "[CLS]", "[SEP]", "dogs", "chase", "the", "cats", "with", "bones"]
    tokenizer = transformers.BertTokenizer({word: at for at, word in enumerate(words)})
    tokenizer.backend_tokenizer.save(str(tmp_path / "tokenizer.json"))
    return str(tmp_path)


def test_tuning_learns_goes_on_after_a_stop_and_fits_the_blueprint(encoder, tmp_path, capsys):
    from english.tuning.run import tuned

    from pcfg_tool.encoders.tracing import traced

    def draw(epoch, stop=None):
        if epoch == stop:
            raise InterruptedError
        return [TREES * 300]

    whole = tuned(encoder, draw, 6, TREES, tmp_path / "whole")
    assert capsys.readouterr().err.endswith(": 100.00\n")
    with pytest.raises(InterruptedError):
        tuned(encoder, lambda epoch: draw(epoch, 4), 6, TREES, tmp_path / "stopped")
    assert tuned(encoder, draw, 6, TREES, tmp_path / "stopped") == whole
    blueprint = traced(encoder, [tree.words() for tree in TREES], print, whole)
    assert sum(bool(tensor.adapter) for tensor in blueprint.tensors) == 6

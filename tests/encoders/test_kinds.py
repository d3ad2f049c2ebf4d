"""Encoders of many kinds and layouts, each a tiny one with random weights in a folder."""

import io
import json

import msgspec
import numpy as np
import pytest

from pcfg_tool.encoders.cache import cached
from pcfg_tool.encoders.encoder import Encoder
from pcfg_tool.errors import InputError

pytestmark = pytest.mark.encoder

SAMPLE = [line.split() for line in ("dogs chase the cats", "the cats see dogs with bones", "see")]
VOCABULARY = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *sorted(set().union(*SAMPLE))]
SIZES = {"hidden_size": 64, "num_hidden_layers": 2, "num_attention_heads": 2}
SIZES |= {"intermediate_size": 64}
RELATIVE = {"relative_attention": True, "position_biased_input": False, "type_vocab_size": 0}
KINDS = {
    "bert": SIZES,
    "xlnet": {"d_model": 64, "n_layer": 2, "n_head": 2, "d_inner": 64},
    "deberta": SIZES | RELATIVE | {"pos_att_type": ["c2p", "p2c"]},
    "deberta-v2": SIZES | RELATIVE | {"pos_att_type": ["c2p", "p2c"]},
}


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("PCFG_TOOL_CACHE", str(tmp_path / "cache"))


def saved(folder, kind="bert", **saving):
    import torch
    import transformers

    torch.manual_seed(0)
    config = transformers.AutoConfig.for_model(kind, vocab_size=99, **KINDS[kind])
    config.initializer_range = 0.1
    model = transformers.AutoModel.from_config(config)
    model.save_pretrained(folder, **saving)
    numbers = {word: number for number, word in enumerate(VOCABULARY)}
    transformers.BertTokenizer(numbers).backend_tokenizer.save(str(folder / "tokenizer.json"))
    return model


def blueprint_of(folder, adapters=None):
    from pcfg_tool.encoders.tracing import traced

    return traced(str(folder), SAMPLE, print, adapters)


def vectors(blueprint, words=("dogs", "see", "cats")):
    stored = msgspec.msgpack.decode(msgspec.msgpack.encode(blueprint), type=type(blueprint))
    return Encoder(stored, None, print).vectors(words)


@pytest.mark.parametrize("kind", KINDS)
def test_an_encoder_reads_whole_sentences(tmp_path, kind):
    saved(tmp_path, kind)
    blueprint = blueprint_of(tmp_path)
    first, second = (vectors(blueprint, ["dogs"] * 20 + [last]) for last in ("see", "bones"))
    assert np.abs(first[0] - second[0]).max() > 1e-3


def test_weights_in_shards_give_the_same_vectors(tmp_path):
    saved(tmp_path / "whole")
    saved(tmp_path / "shards", max_shard_size="100KB")
    in_shards = blueprint_of(tmp_path / "shards")
    assert len(in_shards.files) > 3
    assert np.array_equal(vectors(in_shards), vectors(blueprint_of(tmp_path / "whole")))
    shard = min((tmp_path / "shards").glob("model-*"))
    shard.unlink()
    with pytest.raises(InputError, match=f"has no {shard.name}"):
        blueprint_of(tmp_path / "shards")


@pytest.mark.parametrize("index", ["{", "[]", '{"weight_map": {"w": "pytorch_model.bin"}}'])
def test_a_list_of_shards_must_name_safetensors_files(tmp_path, index):
    saved(tmp_path, max_shard_size="100KB")
    (tmp_path / "model.safetensors.index.json").write_text(index)
    with pytest.raises(InputError, match="is no list of safetensors files"):
        blueprint_of(tmp_path)


def test_a_vocabulary_stands_for_its_tokenizer(tmp_path):
    saved(tmp_path)
    wanted = vectors(blueprint_of(tmp_path))
    (tmp_path / "tokenizer.json").unlink()
    with pytest.raises(InputError, match=r"has no tokenizer\.json, no vocab\.txt"):
        blueprint_of(tmp_path)
    (tmp_path / "vocab.txt").write_text("\n".join(VOCABULARY))
    assert np.array_equal(vectors(blueprint_of(tmp_path)), wanted)


def test_a_sentencepiece_model_stands_for_its_tokenizer(tmp_path):
    import sentencepiece

    saved(tmp_path, "xlnet")
    (tmp_path / "tokenizer.json").unlink()
    file, lines = io.BytesIO(), iter([" ".join(words) for words in SAMPLE] * 9)
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=lines, model_writer=file, vocab_size=22, minloglevel=2
    )
    (tmp_path / "spiece.model").write_bytes(file.getvalue())
    blueprint = blueprint_of(tmp_path)
    pieces = json.loads((cached(blueprint, None, print) / "tokenizer.json").read_text())
    assert len(pieces["model"]["vocab"]) >= 22
    assert not np.allclose(vectors(blueprint, ["dogs"]), vectors(blueprint, ["cats"]))
    (tmp_path / "spiece.model").write_bytes(b"damaged")
    with pytest.raises(InputError, match=r"has no tokenizer\.json, and none can be made"):
        blueprint_of(tmp_path)


def test_a_pickle_is_never_opened(tmp_path):
    saved(tmp_path)
    (tmp_path / "model.safetensors").rename(tmp_path / "pytorch_model.bin")
    with pytest.raises(InputError, match=r"has no model\.safetensors .*never opened"):
        blueprint_of(tmp_path)


def test_a_graph_that_cannot_be_run_is_refused(tmp_path, monkeypatch):
    from pcfg_tool.encoders import tracing

    saved(tmp_path)
    monkeypatch.setattr(tracing, "quantised", lambda *_: (b"no graph", []))
    with pytest.raises(InputError, match="ONNX Runtime cannot run this kind"):
        blueprint_of(tmp_path)


def test_adapters_are_added_to_their_matrices_in_a_copy_apart(tmp_path):
    import safetensors.torch
    import torch

    model, name = saved(tmp_path / "plain"), "encoder.layer.0.intermediate.dense"
    up, down = (torch.randn(shape).half() / 4 for shape in ((64, 4), (4, 64)))
    model.get_submodule(name).weight.data += up.float() @ down.float()
    saved(tmp_path / "merged")
    model.save_pretrained(tmp_path / "merged")
    file = safetensors.torch.save({f"{name}.up": up, f"{name}.down": down})
    plain, tuned = blueprint_of(tmp_path / "plain"), blueprint_of(tmp_path / "plain", file)
    wanted = vectors(blueprint_of(tmp_path / "merged"))
    assert (
        np.abs(vectors(tuned) - wanted).mean() < 0.05 < np.abs(vectors(plain) - wanted).mean() / 5
    )
    assert cached(plain, None, print) != cached(tuned, None, print)

"""Training and parsing with a small real encoder, from the hub and from a folder."""

import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import pcfg_tool as pcfg
from latent_support import PETS, facts, trees_of
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.span.model import read_model
from support import TOOL, run, shell

pytestmark = pytest.mark.encoder

NAME = "sentence-transformers/all-MiniLM-L6-v2"
SENTENCE, TREE = "dogs chase cats\n", PETS.splitlines()[0] + "\n"


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A new user's folder, in which `m` has been trained; and what that said."""
    folder = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PCFG_TOOL_CACHE", str(folder / "cache"))
        trained = run(
            "train", "--encoder", NAME, "m", stdin=PETS * 3, cwd=folder, env=places(folder)
        )
        (folder / "said").write_text(trained.err)
        (snapshot,) = folder.glob("hub/*/snapshots/*")
        shutil.copytree(snapshot, folder / "copy")
        yield folder


def places(folder, **others):
    return {"HF_HUB_CACHE": str(folder / "hub"), "PCFG_TOOL_CACHE": str(folder / "cache")} | others


def parse(home, *options, stdin=SENTENCE, status=0, **env):
    return run("parse", *options, home / "m", stdin=stdin, status=status, env=places(home, **env))


def test_the_first_use_says_what_it_downloads(home):
    assert f"downloading {NAME} (91 MB)" in (home / "said").read_text()
    assert facts(home / "m")["encoder"] == NAME
    assert (home / "m").stat().st_size < 5e6
    assert not list(home.glob("m.*"))


def test_later_uses_need_no_network_and_no_torch(home):
    assert parse(home, HF_HUB_OFFLINE="1", HF_HUB_CACHE=str(home / "none"))[:2] == (TREE, "")
    script = f"import sys, pcfg_tool; pcfg_tool.load({str(home / 'm')!r}).parses('a dog')\n"
    script += "assert not {'torch', 'transformers', 'onnx'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_other_options_work(home):
    assert len(parse(home, "-k", "2", stdin="cats see dogs with bones\n").out.splitlines()) == 2
    assert "(V dogs)" in parse(home, "--tagged", stdin="cats/N dogs/V\n").out
    assert parse(home, "--fast", "-j", "2", stdin=SENTENCE * 9).out == TREE * 9


def test_a_sentence_past_the_window_and_words_with_no_pieces(home):
    sentences = [["antidisestablishmentarianism"] * 120, ["dogs", "\u200d", "\u0301"], ["\u200d"]]
    trees = pcfg.parse(pcfg.load(home / "m"), sentences)
    assert [tree.words() for tree in trees if not tree.is_noparse] == sentences


def test_the_vectors_are_near_those_of_the_exact_encoder(home):
    import torch
    import transformers

    from pcfg_tool.encoders.encoder import Encoder
    from pcfg_tool.encoders.tracing import layers_read

    sample = [tree.words() for tree in trees_of(PETS * 3)]
    tokenizer = transformers.AutoTokenizer.from_pretrained(home / "copy")
    exact = transformers.AutoModel.from_pretrained(home / "copy")

    def states(words):
        with torch.no_grad():
            pieces = tokenizer(" ".join(words), return_tensors="pt")
            layers = exact(**pieces, output_hidden_states=True).hidden_states
        return np.hstack([layers[number][0, 1:-1] for number in layers_read(6)])

    rows = np.vstack([states(words) for words in sample])
    wanted = (rows - rows.mean(axis=0)) / rows.std(axis=0).clip(0.1)
    encoder = Encoder(read_model(Stored(Source(home / "m"))).encoder, None, print)
    found = np.vstack([encoder.vectors(words) for words in sample])
    assert np.sqrt(np.mean((found - wanted) ** 2)) < 0.2


def test_several_processes_may_fill_the_cache_at_once(home, tmp_path):
    script = f"seq 4 | xargs -P 4 -I N sh -c 'echo dogs chase cats | pcfg_tool parse {home}/m'"
    assert shell(script, env=places(home, PCFG_TOOL_CACHE=str(tmp_path))).out == TREE * 4


def test_a_damaged_cache_is_made_again(home, tmp_path):
    parse(home, PCFG_TOOL_CACHE=str(tmp_path))
    (weights,) = tmp_path.rglob("weights.bin")
    os.truncate(weights, 1000)
    assert parse(home, PCFG_TOOL_CACHE=str(tmp_path)).out == TREE


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (shutil.rmtree, "folder is missing"),
        (lambda folder: (folder / "tokenizer.json").unlink(), "has no tokenizer.json"),
        (lambda folder: os.truncate(folder / "model.safetensors", 1000), "is cut short"),
        (lambda folder: os.truncate(folder / "model.safetensors", 10**8), "has changed"),
    ],
)
def test_an_encoder_that_is_not_the_models(home, tmp_path, harm, message):
    harm(shutil.copytree(home / "copy", tmp_path / "e"))
    cache = str(tmp_path / "cache")
    assert message in parse(home, "--encoder", tmp_path / "e", status=1, PCFG_TOOL_CACHE=cache).err


def test_without_a_network_the_message_names_the_way_out(home, tmp_path):
    offline = places(tmp_path, HF_HUB_OFFLINE="1")
    assert "--encoder" in parse(home, status=1, **offline).err
    assert parse(home, "--encoder", home / "copy", **offline).out == TREE


def test_training_from_a_folder_goes_on_after_a_kill(home, tmp_path):
    (tmp_path / "trees").write_text(PETS * 40)
    arguments = ["train", "--encoder", str(home / "copy"), "-j", "1"]
    run(*arguments, "whole", "trees", cwd=tmp_path, env=places(home))
    vectors = tmp_path / "m.checkpoint.vectors"
    for is_far_enough in (
        lambda: vectors.exists() and vectors.stat().st_size > 50_000,
        (tmp_path / "m.checkpoint").exists,
    ):
        with subprocess.Popen([TOOL, *arguments, "m", "trees"], cwd=tmp_path) as process:
            while process.poll() is None and not is_far_enough():
                time.sleep(0.005)
            process.kill()
        assert process.returncode == -signal.SIGKILL
    assert "going on" in run(*arguments, "m", "trees", cwd=tmp_path, env=places(home)).err
    assert (tmp_path / "m").read_bytes() == (tmp_path / "whole").read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["m", "trees", "whole"]

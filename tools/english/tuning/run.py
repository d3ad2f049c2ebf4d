"""The loop that tunes the adapters, with its checkpoints."""

import io
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random

import safetensors.torch
import torch

from english.repairs import PHRASES
from english.tuning.examples import MOST_CHAINS, Chain, Example, batch, example, packed
from english.tuning.network import Network
from pcfg_tool.encoders import sources
from pcfg_tool.encoders.blueprint import TOKENIZER
from pcfg_tool.encoders.pieces import Cutter
from pcfg_tool.encoders.tracing import MOST_PIECES
from pcfg_tool.files.atomic import write_files
from pcfg_tool.trees import Tree

RATE = 1.2e-3  # at its peak; it then falls evenly to nothing
WARM_UP = 0.04  # the share of the steps in which it rises
STEPS_PER_CHECKPOINT = 150

Draw = Callable[[int], Sequence[Sequence[Tree]]]  # an epoch's trees, treebank by treebank


def tuned(encoder: str, draw: Draw, epochs: int, dev: Sequence[Tree], checkpoint: Path) -> bytes:
    """A safetensors file of adapters. `dev` is like the first treebank, and only reported on."""
    torch.set_num_threads(1)
    torch.manual_seed(0)
    folder = sources.found(encoder, _say).folder
    cutter, network = Cutter((folder / TOKENIZER).read_text("utf-8"), MOST_PIECES), Network(folder)
    learnt = {name: own for name, own in network.named_parameters() if own.requires_grad}
    optimiser = torch.optim.AdamW(learnt.values(), betas=(0.9, 0.98), fused=True)
    numbers = _numbered(_examples(draw(0), cutter))
    done = _resumed(checkpoint, network, optimiser) if checkpoint.exists() else (0, 0)
    for epoch in range(done[0], epochs):
        examples = _examples(draw(epoch), cutter)
        Random(epoch).shuffle(examples)
        batches = list(packed(examples))
        network.train()
        for step in range(done[1] if epoch == done[0] else 0, len(batches)):
            progress = (epoch + (step + 0.5) / len(batches)) / epochs
            optimiser.param_groups[0]["lr"] = RATE * min(progress / WARM_UP, 1 - progress)
            (loss := network.loss(batch(batches[step], numbers))).backward()
            torch.nn.utils.clip_grad_norm_(learnt.values(), 1.0)
            optimiser.step()
            optimiser.zero_grad()
            if (step + 1) % STEPS_PER_CHECKPOINT == 0 or step + 1 == len(batches):
                state = learnt | dict(network.standard.named_buffers("standard"))
                _save(checkpoint, (epoch, step + 1), state, optimiser)
                place = f"epoch {epoch + 1} of {epochs}, step {step + 1} of {len(batches)}"
                _say(f"{place}: loss {loss.item():.3f}, {time.process_time():.0f} s of CPU")
        _say(f"F1 of the spans, each alone: {_f1(network, _examples([dev], cutter), numbers):.2f}")
    return bytes(safetensors.torch.save(network.adapters()))


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _examples(treebanks: Sequence[Sequence[Tree]], cutter: Cutter) -> list[Example]:
    made = (example(tree, at, cutter) for at, trees in enumerate(treebanks) for tree in trees)
    return [own for own in made if own]


def _numbered(examples: Sequence[Example]) -> dict[Chain, int]:
    """Numbers from 1 for every phrase alone, and for the most frequent longer chains."""
    longer = Counter(chain for own in examples for chain in own.chains.values() if len(chain) > 1)
    chains: list[Chain] = [(phrase,) for phrase in sorted(PHRASES)]
    chains += [chain for chain, _ in longer.most_common(MOST_CHAINS - 1 - len(chains))]
    return {chain: number for number, chain in enumerate(chains, 1)}


def _f1(network: Network, examples: Sequence[Example], numbers: dict[Chain, int]) -> float:
    """With no search for a tree, and with punctuation: lower than a parser's."""
    network.eval()
    right = total = 0
    with torch.no_grad():
        for rows in packed(examples):
            given = batch(rows, numbers)
            guessed = network(given)[1].argmax(-1)
            right += int(((guessed == given.chains) & (guessed > 0)).sum())
            total += int((guessed > 0).sum() + (given.chains > 0).sum())
    return 200 * right / max(total, 1)


def _save(
    path: Path,
    done: tuple[int, int],
    learnt: dict[str, torch.Tensor],
    optimiser: torch.optim.Optimizer,
) -> None:
    file = io.BytesIO()
    torch.save((done, learnt, optimiser.state_dict(), torch.get_rng_state()), file)
    write_files({str(path): file.getvalue()})


def _resumed(path: Path, network: Network, optimiser: torch.optim.Optimizer) -> tuple[int, int]:
    """Take up a checkpoint; return its epoch and the steps done in that."""
    (epoch, steps), learnt, moments, chance = torch.load(path, weights_only=True)
    network.load_state_dict(learnt, strict=False)
    optimiser.load_state_dict(moments)
    torch.set_rng_state(chance)
    return epoch, steps

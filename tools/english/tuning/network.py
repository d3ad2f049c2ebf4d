"""RoBERTa's lower layers with adapters, under a classifier of every span (Gaddy et al. 2018)."""

from pathlib import Path

import torch
import transformers
from torch import nn
from torch.nn import functional

from english.repairs import FUNCTIONS, TAGS
from english.tuning.examples import MOST_CHAINS, ROW, Batch
from pcfg_tool.encoders.tracing import layers_read

RANK = 16
UNTUNED = 2  # the lowest layers, which then need no backward pass
WORD, SPAN = 512, 256  # the head's widths
TREEBANKS = 3


class Adapted(nn.Module):  # type: ignore[misc]  # mypy does not read torch
    """A frozen matrix plus the product of two thin ones."""

    def __init__(self, frozen: nn.Linear) -> None:
        super().__init__()
        self.frozen, inputs = frozen, frozen.in_features
        self.down = nn.Parameter(torch.randn(RANK, inputs) * inputs**-0.5)
        self.up = nn.Parameter(torch.zeros(frozen.out_features, RANK))

    def forward(self, given: torch.Tensor) -> torch.Tensor:
        rows = given.flatten(0, -2).bfloat16()
        out = torch.addmm(self.frozen(rows), rows @ self.down.T, self.up.T)
        return out.unflatten(0, given.shape[:-1])


class Dropout(nn.Module):  # type: ignore[misc]
    """Dropout from a stock of masks: drawing each anew would take a sixth of the time."""

    def __init__(self, share: float) -> None:
        super().__init__()
        self.stock = ((torch.rand(1 << 22) > share) / (1 - share)).bfloat16()

    def forward(self, given: torch.Tensor) -> torch.Tensor:
        if not self.training:
            return given
        start = int(torch.randint(len(self.stock) - given.numel(), ()))
        return given * self.stock[start : start + given.numel()].view(given.shape)


class Network(nn.Module):  # type: ignore[misc]
    """The head reads the layers that a model's networks will, and is told each tree's treebank."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        transformers.logging.set_verbosity_error()
        transformers.logging.disable_progress_bar()
        config = transformers.AutoConfig.from_pretrained(folder)
        self.layers = layers_read(config.num_hidden_layers)
        config.num_hidden_layers, config.attention_probs_dropout_prob = self.layers[-1], 0.0
        self.transformer = transformers.AutoModel.from_pretrained(
            folder, config=config, add_pooling_layer=False, attn_implementation="eager"
        ).requires_grad_(False)
        self.dropout = Dropout(0.1)
        for name, module in list(self.transformer.named_modules()):
            if isinstance(module, nn.Dropout) and module.p:
                self.transformer.set_submodule(name, self.dropout)
            elif isinstance(module, nn.Linear):
                module.bfloat16()
                if int(name.split(".")[2]) >= UNTUNED:
                    self.transformer.set_submodule(name, Adapted(module))
        width = len(self.layers) * config.hidden_size
        self.standard = nn.BatchNorm1d(width, affine=False)
        self.words, self.treebanks = nn.Linear(width, WORD), nn.Embedding(TREEBANKS, WORD)
        self.edge = nn.Parameter(torch.zeros(WORD))
        self.gaps, self.widths = nn.Linear(2 * WORD, 2 * SPAN), nn.Embedding(ROW, SPAN)
        self.tags, self.chains = nn.Linear(WORD, len(TAGS)), nn.Linear(SPAN, MOST_CHAINS)
        self.functions = nn.Linear(SPAN, len(FUNCTIONS))
        with torch.no_grad():
            self.treebanks.weight.zero_()
            self.widths.weight.zero_()
            self.chains.bias[0], self.functions.bias[:] = 7, -4

    def forward(self, batch: Batch) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
        """The scores of the words' tags, of all spans' chains, and of the phrases' functions."""
        is_word = batch.tags >= 0
        with torch.autocast("cpu", torch.bfloat16):
            states = self.transformer(
                input_ids=batch.pieces,
                position_ids=batch.positions,
                attention_mask=torch.where(batch.visible, 0.0, -1e4).bfloat16(),
                output_hidden_states=True,
            ).hidden_states
            pieces = torch.cat([states[n] for n in self.layers], -1).flatten(0, 1)
            pieces = self.words(self.dropout(self.standard(pieces).clamp(-8, 8).bfloat16()))
        words = batch.pooling @ pieces.float() + self.treebanks(batch.treebanks)
        words = self.dropout(functional.gelu(torch.where(is_word[:, None], words, self.edge)))
        gaps = self.gaps(torch.cat([words[:-1], words[1:]], -1))
        opening, closing = (half.contiguous() for half in gaps.chunk(2, -1))
        spans = opening.index_select(0, batch.starts) + closing.index_select(0, batch.ends)
        spans = (spans + self.widths.weight.index_select(0, batch.ends - batch.starts)).relu()
        phrases = spans[batch.chains > 0]
        return self.tags(words[is_word]), self.chains(spans), self.functions(phrases)

    def loss(self, batch: Batch) -> torch.Tensor:
        """The sum of the three heads' cross-entropies, for each piece."""
        tags, chains, functions = self(batch)
        total = functional.cross_entropy(chains, batch.chains, reduction="sum")
        total += functional.cross_entropy(tags, batch.tags[batch.tags >= 0], reduction="sum") / 2
        wrong = functional.binary_cross_entropy_with_logits(
            functions, batch.functions, reduction="sum"
        )
        return (total + wrong / 2) / batch.pieces.numel()

    def adapters(self) -> dict[str, torch.Tensor]:
        """NAME.up and NAME.down for each tuned matrix NAME.weight of the transformer."""
        tuned = self.transformer.named_parameters()
        return {name: own.detach().half() for name, own in tuned if own.requires_grad}

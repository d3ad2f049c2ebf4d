"""The recipe's steps. Each leaves its result in a folder, where a stopped run finds it again."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import chain
from pathlib import Path

from english import calibration, labels, mixtures, plans, pupil, text
from english.repairs import repaired
from english.treebanks import Treebanks, free_treebanks
from pcfg_tool import read_trees
from pcfg_tool.cli.monitor import ConsoleMonitor
from pcfg_tool.encoders import sources
from pcfg_tool.encoders.encoder import Encoder
from pcfg_tool.files.atomic import write_files
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.neural.network import whole_vectors
from pcfg_tool.parsers.span.evidence import Encode
from pcfg_tool.parsers.span.model import Model, model_bytes, read_model
from pcfg_tool.training.neural.corpus import Example
from pcfg_tool.training.options import TrainOptions
from pcfg_tool.training.span.run import train
from pcfg_tool.training.span.teaching import Teacher

JOBS = int(os.environ.get("JOBS") or os.cpu_count() or 1)
TOOLS = Path(__file__).parents[1]
TESTS = TOOLS.parent / "tests/english"


class Recipe:
    """Each method returns the path of a file, and first makes it and what it needs, if need be."""

    def __init__(self, gum: Path, masc: Path, craft: Path, texts: Path, work: Path) -> None:
        self._gum, self._masc, self._craft, self._texts, self._work = gum, masc, craft, texts, work

    def adapters(self) -> Path:
        """The encoder's adapters, tuned in torch."""

        def make(path: Path) -> bytes:
            from english.tuning.run import tuned

            dev = list(repaired(read_trees(self._masc / "dev.mrg")))[::2]
            draw, checkpoint = partial(mixtures.for_tuning, self._banks), Path(f"{path}.checkpoint")
            return tuned(plans.ENCODER, draw, plans.TUNING_EPOCHS, dev, checkpoint)

        return self._step("adapters.safetensors", make)

    def teacher(self) -> Path:
        """Networks and a grammar over the tuned encoder."""

        def make(path: Path) -> bytes:
            adapters = self.adapters().read_bytes()
            examples = self._not_held_out(mixtures.for_teacher(self._banks))
            options = _options(path)._replace(encoder=plans.ENCODER)
            return train(examples, options, ConsoleMonitor(), plans.LARGE, adapters)

        return self._step("teacher.model", make)

    def sentences(self) -> Path:
        """All the text, tokenised, in the order in which it is labelled."""
        return self._step("text.txt", lambda _: _lines(map(" ".join, text.sentences(self._texts))))

    def labelled(self, shard: int) -> Path:
        """A shard of the teacher's trees and probabilities."""

        def make(_: Path) -> bytes:
            lines = self._text[shard * plans.SHARD : (shard + 1) * plans.SHARD]
            return labels.shard_bytes(self._teacher, [line.split() for line in lines], JOBS)

        return self._step(f"labelled/{shard:03}", make)

    def pupil(self) -> Path:
        """The small networks and their grammar."""

        def make(path: Path) -> bytes:
            shards = [self.labelled(shard) for shard in range(plans.SHARDS)]
            labelled = chain.from_iterable(map(labels.read_shard, shards))
            examples = self._not_held_out(mixtures.for_pupil(self._banks, labelled))
            options, monitor = _options(path), ConsoleMonitor()
            embeddings = pupil.embeddings_in(sources.found(plans.ENCODER, monitor.say).folder)
            return model_bytes(pupil.taught(examples, embeddings, plans.BUNDLED, options, monitor))

        return self._step("pupil.model", make)

    def english_large(self) -> Path:
        """The teacher, calibrated."""
        return self._step("english-large.model", lambda _: self._calibrated(self.teacher()))

    def english(self) -> Path:
        """The pupil, calibrated."""
        return self._step("english.model", lambda _: self._calibrated(self.pupil()))

    def generative(self) -> Path:
        """The grammar of `surprisal`, from MASC, GUM and the first sentences of the text."""

        def make(path: Path) -> bytes:
            words, trees, draft = (f"{path}.{ending}" for ending in ("txt", "mrg", "draft"))
            gold = self._banks.masc + self._banks.gum
            write_files({words: _lines(self._text[: plans.COUNTED]), trees: _lines(map(str, gold))})
            script = TOOLS / "train_generative.py"
            subprocess.run([sys.executable, script, draft, trees, "--text", words], check=True)
            return Path(draft).read_bytes()

        return self._step("generative.model", make)

    @cached_property
    def _banks(self) -> Treebanks:
        return free_treebanks(self._masc, self._gum, self._craft)

    @cached_property
    def _text(self) -> list[str]:
        return self.sentences().read_text("utf-8").splitlines()

    @cached_property
    def _teacher(self) -> Teacher:
        return Teacher(*opened(self.teacher()))

    def _not_held_out(self, examples: Iterable[Example]) -> Iterator[Example]:
        """The examples but for the sentences of the tests and of the development sets."""
        lines = (line for file in TESTS.glob("*.txt") for line in file.read_text().splitlines())
        held_out = {_key(line.split("\t")[:1]) for line in lines}
        for folder in (self._gum, self._masc, self._craft):
            held_out |= {_key(tree.words()) for tree in read_trees(folder / "dev.mrg")}
        return (example for example in examples if _key(example.tree.words()) not in held_out)

    def _calibrated(self, path: Path) -> bytes:
        """Fitted on MASC's 1st, 3rd, ... development sentences. The others are for reports."""
        trees = list(read_trees(self._masc / "dev.mrg"))[::2]
        return model_bytes(calibration.calibrated(*opened(path), trees))

    def _step(self, name: str, make: Callable[[Path], bytes]) -> Path:
        path = self._work / name
        if not path.exists():
            print(f"making {path}", file=sys.stderr)
            path.parent.mkdir(parents=True, exist_ok=True)
            write_files({str(path): make(path)})
        return path


def opened(path: Path) -> tuple[Model, Encode | None]:
    """A model, and its encoder if it has one."""
    model = read_model(Stored(Source(path)))
    if not model.encoder:
        return model, None
    encoder = Encoder(model.encoder, None, ConsoleMonitor().say)
    return model, encoder.between_edges(whole_vectors(encoder.width))


def _options(path: Path) -> TrainOptions:
    return TrainOptions(jobs=JOBS, checkpoint=f"{path}.checkpoint")


def _key(words: Iterable[str]) -> str:
    """What a sentence has in common with its variants."""
    return "".join(filter(str.isalnum, "".join(words).lower()))


def _lines(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()

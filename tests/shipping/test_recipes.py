"""The recipes for many cores give the same bytes as one process."""

import json
import re

import pytest

from support import ROOT, run, shell

RECIPES = ROOT / "recipes"
JOBS = {"JOBS": "2"}


def test_induction_over_shards(alone, tmp_path):
    shell(f"sed 's/ (/\\n(/g' '{alone}/trees.mrg' | gzip > 'raw trees'", cwd=tmp_path)
    shell(f"'{RECIPES}/induce-shards' g 'raw trees'", cwd=tmp_path, env=JOBS)
    for name in ("g.rules", "g.lexicon", "g.words"):
        assert (tmp_path / name).read_bytes() == (alone / name).read_bytes()


@pytest.mark.parametrize("options", ["-s", "-s --tsv -k 2"])
def test_parsing_over_shards(alone, options):
    arguments = f"{options} g.bin < sentences.txt"
    sharded = shell(f"'{RECIPES}/parse-shards' {arguments}", cwd=alone, env=JOBS)
    assert sharded.out == shell(f"pcfg_tool parse {arguments}", cwd=alone).out


def test_a_pass_of_reestimation_over_shards(alone, reestimated, tmp_path):
    arguments = f"g -s '{alone}/g.bin' < '{alone}/sentences.txt'"
    shell(f"'{RECIPES}/reestimate-shards' {arguments}", cwd=tmp_path, env=JOBS)
    reestimated(tmp_path / "g")


def test_a_failed_shard_fails_the_whole(alone, tmp_path):
    trees = "(S (N dogs))\n(S (N dogs dog))\n"
    result = shell(f"'{RECIPES}/induce-shards' g", trees, None, tmp_path, JOBS)
    assert result.status and "--wrap-words" in result.err
    assert not list(tmp_path.iterdir())
    result = shell(f"'{RECIPES}/parse-shards' g.bin", "dogs\nbark\0\n", None, alone, JOBS)
    assert result.status and not result.out


def test_the_experiment_runs_in_parallel_and_redoes_only_what_changed(alone, tmp_path):
    def make(settings):
        """The files that were made."""
        command = f"make -f '{RECIPES}/experiment.mk' -j 3 TRAIN=train DEV=dev V=2 {settings}"
        made = re.findall(
            r"(?:mv|-o) experiment/(\S+?)(?:\.part|\n)", shell(command, cwd=tmp_path).out
        )
        return sorted(name for name in made if not name.endswith((".json", ".row")))

    shell(
        f"head -100 '{alone}/trees.mrg' > train; tail -20 '{alone}/trees.mrg' > dev", cwd=tmp_path
    )
    make("H=0")
    assert make("H='0 2'") == ["f1.tsv", "h2-v2.bin", "h2-v2.parsed"]
    assert make("H='0 2'") == []
    shell("sed -i.old 1d dev", cwd=tmp_path)
    assert make("H='0 2'") == ["dev.mrg", "dev.txt", "f1.tsv", "h0-v2.parsed", "h2-v2.parsed"]

    script = """pcfg_tool read --drop-empty --strip-functions train | pcfg_tool binarise -h 2 -v 2 |
        pcfg_tool smooth -t 1 | pcfg_tool induce g
        pcfg_tool words dev | pcfg_tool parse -s g.rules g.lexicon | pcfg_tool debinarise"""
    parsed = shell(script, cwd=tmp_path).out
    assert (tmp_path / "experiment/h2-v2.parsed").read_text() == parsed
    f1 = json.loads(run("eval", "--json", "dev", stdin=parsed, cwd=tmp_path).out)["f1"]
    head, first, second = (tmp_path / "experiment/f1.tsv").read_text().splitlines()
    assert (head, first[:4], second) == ("h\tv\tF1", "0\t2\t", f"2\t2\t{f1:.2f}")
    assert "train.mrg" in make("H=2 T=2")

"""The way in: the list of commands, and every example that the help and the manual give."""

import re

import pytest

from pcfg_tool import __version__
from pcfg_tool.cli.commands import SUMMARIES
from pcfg_tool.cli.main import argument_parser
from support import ROOT, TOOL, run, shell


def test_the_front_door():
    assert all(f"  {name} " in run().out for name in ("parse", "induce", "draw"))
    assert run("--version").out == f"pcfg_tool {__version__}\n"
    assert "did you mean 'induce'" in run("indcue", status=2).err


@pytest.mark.parametrize("name", ["binarize", "debinarize", "normalize"])
def test_american_spellings(name):
    assert name.replace("z", "s") in run(name, "--help").out


@pytest.mark.parametrize("name", SUMMARIES)
def test_the_example_in_the_help_works(tmp_path, name):
    example = argument_parser(name).format_help().partition("\nexample:\n")[2]
    assert name in example
    assert shell(example, cwd=tmp_path).out or any(p.stat().st_size for p in tmp_path.iterdir())


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/tutorial.md",
        "docs/grammars.md",
        "docs/teaching.md",
        "docs/traces.md",
        "docs/drawing.md",
        "docs/searching.md",
        "docs/measuring.md",
        "docs/editing.md",
        "docs/study.md",
        "docs/surprisal.md",
        "docs/ladder.md",
    ],
)
def test_the_manuals_examples_print_what_they_show(tmp_path, page):
    (tmp_path / "data").symlink_to(ROOT / "data")
    (tmp_path / "pcfg_tool").symlink_to(TOOL)
    blocks = re.findall(r"(?s)```console\n(.*?)```", (ROOT / page).read_text())
    steps = re.findall(r"(?m)^\$ ((?:.*[|\\]\n)*.*\n)((?:(?!\$ ).*\n)*)", "".join(blocks))
    assert steps
    for command, shown in steps:
        assert shell(command, cwd=tmp_path, status=None if shown else 0).out == shown, command


def test_the_page_of_commands_has_every_one():
    page = (ROOT / "docs" / "commands.md").read_text()
    assert [name for name in SUMMARIES if not re.search(rf"(?m)^\| `{name}[ `]", page)] == []


def test_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("d*/*.md")]:
        for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            if anchor:
                titles = re.findall(r"(?m)^#+ (.*)", path.read_text().lower())
                anchors = [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
                assert anchor in anchors, (page, target)


def test_the_demo_ends_with_a_drawn_tree():
    result = shell("sh tools/demo", cwd=ROOT)
    assert result.err == "" and "NOPARSE" not in result.out
    assert result.out.split()[-3:] == ["about", "whales", "."]

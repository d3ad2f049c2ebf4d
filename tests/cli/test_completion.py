"""Shell completion and man pages, tried in the shells and in roff."""

import shutil

import pytest

from pcfg_tool.cli import share
from pcfg_tool.cli.main import argument_parsers
from support import shell, terminal

STARTS = {
    "bash": ("bash --norc", 'eval "$(pcfg_tool completion bash)"'),
    "zsh": (
        "zsh -f -o emacs",
        'autoload compinit; compinit -uD; eval "$(pcfg_tool completion zsh)"',
    ),
}
COMPLETIONS = {
    "pcfg_tool debin": "debinarise",
    "pcfg_tool parse --max-l": "--max-length",
    "pcfg_tool parse -p ded": "deductive",
    "pcfg_tool parse -s gra": "grammar.bin",
    "pcfg-binarise --hori": "--horizontal",
}


def needs(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")


@pytest.mark.parametrize("name", STARTS)
def test_tab_completes(name, tmp_path):
    needs(name)
    (tmp_path / "grammar.bin").touch()
    start, load = STARTS[name]
    child = terminal(start, cwd=tmp_path, env={"HOME": str(tmp_path)})
    child.sendline(f"{load}; echo $((6 * 7))ready")
    child.expect("42ready")
    for typed, completed in COMPLETIONS.items():
        child.sendline(f"{typed}\t\x01printf '<%s>' ")  # Ctrl-A goes to the line's start
        child.expect_exact(f"<{completed}>")
    child.close()


def test_fish_completes(tmp_path):
    needs("fish")
    (tmp_path / "grammar.bin").touch()
    asked = "; ".join(f'complete -C "{typed}"' for typed in COMPLETIONS)
    script = f"fish --no-config -c 'pcfg_tool completion fish | source; {asked}'"
    offered = shell(script, cwd=tmp_path, env={"HOME": str(tmp_path)}).out.splitlines()
    assert [line.split("\t")[0] for line in offered] == list(COMPLETIONS.values())


def test_man_pages_show_every_option_and_an_example_to_paste(tmp_path):
    needs("groff")
    share.write(tmp_path, [])
    for name, parser in argument_parsers().items():
        page = shell(f"groff -ww -man -Tutf8 -P-cbou man/man1/pcfg_tool-{name}.1", cwd=tmp_path)
        assert not page.err
        flags = {flag for action in parser._actions for flag in action.option_strings}
        assert flags - {"--version"} <= set(page.out.replace(",", " ").split())
        assert all(line.strip() in page.out for line in parser.epilog.splitlines()[1:])

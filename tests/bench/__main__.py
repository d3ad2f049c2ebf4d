"""Run the benchmarks named (default: all), and rewrite their sections of docs/benchmarks.md."""

import importlib
import platform
import re
import sys
import tempfile
from pathlib import Path

from bench.harness import Bench, Skip
from pcfg_tool import simd
from pcfg_tool.cli.options import usable_cores
from support import ROOT

PAGE = ROOT / "docs" / "benchmarks.md"
INTRODUCTION = """# Benchmarks

`make bench` measures all of this and writes this page; `make bench ONLY=filters` redoes one part.
As it runs, it also prints each figure's target and whether that is met.
`ONLY=release:cyk,astar` only prints some rows of the comparison with the release.
`SHARED` names a folder whose `data/` holds the public treebank and grammars (default:
`../shared`), and `YARDSTICK` the baseline parser. What needs a missing one is skipped.

Times are the CPU time of the whole process, start-up included, unless a row says otherwise.
Shared machines swing by a factor of two, so some times are in **yards**: one yard is the time
that an independent, vectorised CYK in C spends in its kernel on the course's 300 sentences,
measured afresh for each part.

F1 is measured on GUM (Zeldes 2017), whose constituent trees are parser output from gold tags.
"""


def machine(bench):
    """The hardware, and the yard on it."""
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text() if details.exists() else "")
    yard = f"; one yard was {bench.yard:.1f} s" if vars(bench).get("yard") else ""
    processor = model[1] if model else platform.machine()
    return f"{processor}, {usable_cores()} cores, {simd.chosen()}{yard}."


def table_row(cells):
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def section(module, bench, *selection):
    """One benchmark's part of the page. Rows are printed as measured, with their targets."""
    lines = ["| work | measured |", "| --- | --- |"]
    for row in module.rows(bench, *selection):
        verdict = {True: "yes", False: "**no**", None: ""}[row.is_met]
        cells = [row.work, row.measured, row.target, verdict]
        lines.append(table_row(cells[:2]))
        print(table_row(cells), flush=True)
    table = "\n".join(lines)
    return f"{module.TITLE}\n\n{module.__doc__.strip()}\n\n{table}\n\n{machine(bench)}\n"


def selection_of(module, text):
    """The rows that NAME:TEXT asks for."""
    known = getattr(module, "ROWS", [])
    if unknown := set(text.split(",")) - set(known):
        sys.exit(f"no row {', '.join(unknown)}; there are {', '.join(known) or 'none to select'}")
    return text.split(",")


def main(requests):
    modules = {
        path.stem.removeprefix("bench_"): importlib.import_module(f"bench.{path.stem}")
        for path in Path(__file__).parent.glob("bench_*.py")
    }
    if unknown := {request.partition(":")[0] for request in requests} - set(modules):
        sys.exit(f"no benchmark {', '.join(unknown)}; there are {', '.join(modules)}")
    ordered = sorted(modules, key=lambda name: modules[name].ORDER)
    earlier = PAGE.read_text().split("\n## ")[1:] if PAGE.exists() else []
    sections = {text.split("\n")[0]: text for text in earlier}
    with tempfile.TemporaryDirectory() as folder:
        for request in requests or ordered:
            name, _, rows = request.partition(":")
            bench = Bench(folder)  # with a yard of its own, as the machine's speed drifts
            print(f"\n{modules[name].TITLE}", flush=True)
            try:
                if rows:
                    section(modules[name], bench, selection_of(modules[name], rows))
                    continue
                sections[modules[name].TITLE] = section(modules[name], bench)
            except Skip as reason:
                print(f"skipped: {reason}")
            kept = [sections[title] for n in ordered if (title := modules[n].TITLE) in sections]
            PAGE.write_text("\n## ".join([INTRODUCTION, *kept]))


main(sys.argv[1:])

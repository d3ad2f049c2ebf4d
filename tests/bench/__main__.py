"""Run the benchmarks named (default: all), and print each figure with its target.

`make bench ONLY="filters release:cyk,fast"` runs one part and two rows of another. SHARED names the
folder whose data/ holds the public treebanks (default: ../shared), and YARDSTICK an independent CYK
parser: one yard is its kernel's time on the course's sentences. What lacks its data is skipped.
"""

import importlib
import platform
import re
import sys
import tempfile
from pathlib import Path

from bench.harness import Bench, Skip
from pcfg_tool import simd
from pcfg_tool.cli.options import usable_cores


def machine(bench):
    """The hardware, and the yard on it."""
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text() if details.exists() else "")
    yard = f"; one yard was {bench.yard:.1f} s" if vars(bench).get("yard") else ""
    processor = model[1] if model else platform.machine()
    return f"{processor}, {usable_cores()} cores, {simd.chosen()}{yard}."


def section(module, bench, *selection):
    """Print a benchmark's method, then its rows as they are measured, with their targets."""
    print(f"\n## {module.TITLE}\n\n{module.__doc__.strip()}\n", flush=True)
    for row in module.rows(bench, *selection):
        verdict = {True: "met", False: "NOT MET", None: ""}[row.is_met]
        print(" | ".join(filter(None, [row.work, row.measured, row.target, verdict])), flush=True)
    print(f"\n{machine(bench)}")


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
    with tempfile.TemporaryDirectory() as folder:
        for request in requests or ordered:
            name, _, rows = request.partition(":")
            selection = [selection_of(modules[name], rows)] if rows else []
            try:
                # Each has a yard of its own, as the machine's speed drifts.
                section(modules[name], Bench(folder), *selection)
            except Skip as reason:
                print(f"skipped: {reason}")


main(sys.argv[1:])

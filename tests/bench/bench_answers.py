"""`eval` scores ten copies of gum/train.mrg against themselves, in turns with the last release.
The other rows compare two ways of running this version, in turns, on gum/dev.txt and masc/dev.txt
five times over. The files are that text cut into 1,000 parts. Each figure is the best of three.
"""

from bench.bench_release import speed_row
from bench.harness import Row
from pcfg_tool.cli.options import usable_cores

TITLE = "Scoring, JSON, files and jobs"
ORDER = 16
ROWS = ["eval", "json", "files", "jobs"]
PARSE = "pcfg_tool parse -q"


def in_turns(bench, scripts, measure="cpu"):
    runs = [
        [getattr(bench.run(f"{script} > out"), measure) for script in scripts] for _ in range(3)
    ]
    return list(map(min, zip(*runs)))


def at_most(work, costs, most):
    more, less = costs
    return Row(
        work,
        f"{more / less:.2f}×: {more:.2f} s against {less:.2f} s",
        f"at most {most}×",
        more <= most * less,
    )


def scoring(bench):
    bench.run(f"for _ in {{1..10}}; do cat {bench.data('gum/train.mrg')}; done > big")
    for command in ("eval", "eval --evalb"):
        costs = bench.in_turns(f"pcfg_tool {command} big big > scores.$SIDE")
        assert bench.read("scores.new") == bench.read("scores.release")
        yield speed_row(f"`{command}`, times as fast", costs, 20)


def rows(bench, selection=ROWS):
    texts = " ".join(str(bench.data(f"{name}/dev.txt")) for name in ("gum", "masc"))
    bench.run(f"for _ in {{1..5}}; do cat {texts}; done > text")
    if "eval" in selection:
        yield from scoring(bench)
    if "json" in selection:
        scripts = [f"{PARSE} -j 1 {options} < text" for options in ("--json", "--raw --json", "")]
        plain, raw, trees = in_turns(bench, scripts)
        yield at_most("`parse --json` against `parse`", (plain, trees), 1.3)
        yield at_most("`parse --raw --json` against `parse`", (raw, trees), 1.3)
    if "files" in selection:
        bench.run("mkdir -p parts; split -a 3 -n l/1000 text parts/")
        for command in ("parse --raw --json", "tokenise"):
            options = "-q -j 1" * command.startswith("parse")
            scripts = [
                f"pcfg_tool {command} {options} --files {path}" for path in ("parts", "text")
            ]
            yield at_most(f"`{command}`, 1,000 files against one", in_turns(bench, scripts), 1.2)
    for options in ("", " --fast") if "jobs" in selection and usable_cores() > 1 else ():
        one, two = in_turns(bench, [f"{PARSE}{options} -j {n} < text" for n in (1, 2)], "clock")
        measured = f"{one / two:.2f}×: {two:.2f} s against {one:.2f} s"
        yield Row(
            f"`parse{options} -j 2`, times as fast by the clock", measured, "1.7×", one >= 1.7 * two
        )

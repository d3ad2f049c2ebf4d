"""Induce or re-estimate a grammar, or parse, with Spark: `spark-submit spark_job.py COMMAND ...`.

The stages run unchanged under `pipe`. Input is UTF-8, with one tree or sentence a line.
"""

import argparse
import json
import os
import shlex
import subprocess
import tempfile
from operator import add
from pathlib import Path
from urllib.parse import unquote

from pyspark import RDD, SparkFiles
from pyspark.sql import SparkSession


def read(spark: SparkSession, args: argparse.Namespace) -> RDD:
    """The lines of a file, or of a folder's or a glob's files in the order of their names."""
    paths = sorted(map(unquote, spark.read.text(args.input).inputFiles()))
    partitions = args.partitions or 4 * spark.sparkContext.defaultParallelism
    return spark.sparkContext.textFile(",".join(paths) or args.input, partitions)


def pipe(lines: RDD, script: str) -> RDD:
    """Each partition through a pipeline. If any stage fails, Spark runs the task again."""
    path = lines.context.getConf().get("spark.executorEnv.PATH", os.environ["PATH"])
    command = shlex.join(["bash", "-o", "pipefail", "-c", script])
    return lines.pipe(command, {"PATH": path}, checkCode=True)


def ship(spark: SparkSession, path: Path) -> str:
    """Send a file once to each worker, and give its name there, quoted for the shell."""
    spark.sparkContext.addFile(str(path))
    is_local = spark.sparkContext.master.partition("[")[0] == "local"
    return shlex.quote(SparkFiles.get(path.name) if is_local else f"./{path.name}")


def count(lines: RDD, script: str, path: Path) -> Path:
    """Count on each partition, and write the sums to a file."""

    def rule_and_count(line: str) -> tuple[str, float]:
        record = json.loads(line)
        times = record.pop("count")
        return json.dumps(record), times

    sums = pipe(lines, script).map(rule_and_count).reduceByKey(add)
    with path.open("w") as file:
        for rule, times in sums.toLocalIterator():
            print(json.dumps(json.loads(rule) | {"count": times}), file=file)
    return path


def normalise(counts: Path, name: str) -> None:
    """Write the grammar of some counts."""
    with counts.open() as file:
        subprocess.run(["pcfg_tool", "normalise", name], stdin=file, check=True)


def threads(spark: SparkSession) -> str:
    """The cores that one task may use."""
    return spark.sparkContext.getConf().get("spark.task.cpus", "1")


def induce(spark: SparkSession, args: argparse.Namespace, folder: Path) -> None:
    """As `binarise | smooth | induce`. A first pass counts words, so all agree on what is rare."""
    trees = read(spark, args)
    words = ship(spark, count(trees, "pcfg_tool count", folder / "words.jsonl"))
    script = (
        f"pcfg_tool binarise -h {args.horizontal} -v {args.vertical}"
        f" | pcfg_tool smooth -t {args.threshold} --counts {words} | pcfg_tool count"
    )
    normalise(count(trees, script, folder / "rules.jsonl"), args.output)


def reestimate(spark: SparkSession, args: argparse.Namespace, folder: Path) -> None:
    """As `reestimate -n 1`. Expected counts merge as the counts of trees do."""
    grammar = ship(spark, Path(args.grammar).resolve())
    script = f"pcfg_tool reestimate --counts -j {threads(spark)} {grammar} {args.options}"
    normalise(count(read(spark, args), script, folder / "expected.jsonl"), args.output)


def parse(spark: SparkSession, args: argparse.Namespace, folder: Path) -> None:
    """As `parse`. Partitions keep their order, so `cat OUTPUT/part-*` lines up with the input."""
    model = ship(spark, Path(args.model).resolve()) if args.model else ""
    script = f"pcfg_tool parse -j {threads(spark)} {model} {args.options}"
    pipe(read(spark, args), script).saveAsTextFile(args.output)


def arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    stem = "the stem of the grammar's files, on the driver"
    outputs = {induce: stem, reestimate: stem, parse: "a new folder"}
    for job, output in outputs.items():
        command = commands.add_parser(job.__name__, description=job.__doc__, add_help=False)
        command.set_defaults(job=job)
        option = command.add_argument
        option("input", help="a file, folder or glob that every worker can read")
        option("output", help=output)
        option("--partitions", type=int, metavar="N", help="at least N (default: four a core)")
        option("--help", action="help")
        if job is induce:
            option("-h", "--horizontal", type=int, default=2)
            option("-v", "--vertical", type=int, default=2)
            option("-t", "--threshold", type=int, default=1)
        elif job is reestimate:
            option("--grammar", required=True, help="a compiled grammar, or a typed one")
            option("--options", default="", help="for `pcfg_tool reestimate`, as in --options=-s")
        else:
            option("--model", help="a model or a compiled grammar (default: the bundled model)")
            option("--options", default="", help="for `pcfg_tool parse`, as in --options='-s -q'")
    return parser.parse_args()


if __name__ == "__main__":
    args = arguments()
    session = SparkSession.builder.appName("pcfg_tool").getOrCreate()
    with session, tempfile.TemporaryDirectory() as scratch:
        args.job(session, args, Path(scratch))

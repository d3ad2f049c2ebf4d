"""The Spark job on real Spark, with two executor processes on loopback: `make test-spark`."""

import os
import sys
from pathlib import Path

import pytest

from support import ROOT, TOOL, shell

pytestmark = pytest.mark.spark

SETTINGS = {
    "spark.master": "local-cluster[2,1,1024]",
    "spark.cores.max": 2,
    "spark.scheduler.minRegisteredResourcesRatio": 1,
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.log.level": "WARN",
}
# Stands in for pcfg_tool. It notes which executor runs each stage, and once, after part of the
# output, kills that stage or that executor.
SABOTEUR = """#!/bin/bash
executor=$PPID
while [ "$executor" -gt 1 ] && ! ps -ww -o args= -p "$executor" | grep -q ExecutorBackend; do
    executor=$(($(ps -o ppid= -p "$executor")))
done
[ "$executor" -gt 1 ] || exec '{tool}' "$@"
echo "$1 $executor" >> '{folder}/runs'
if [ "$1" = {stage} ] && mkdir '{folder}/killed' 2>/dev/null; then
    '{tool}' "$@" | sed -n 1,3p
    kill -KILL {victim}
    exit 1
fi
exec '{tool}' "$@"
"""


def submit(folder, arguments, stage, victim):
    """Run the job in six partitions, and give the executor of each run of `stage`."""
    tool = folder / "bin" / "pcfg_tool"
    tool.parent.mkdir()
    tool.write_text(SABOTEUR.format(tool=TOOL, folder=folder, stage=stage, victim=victim))
    tool.chmod(0o755)
    env = {
        "PATH": f"{tool.parent}:{Path(sys.executable).parent}:{os.environ['PATH']}",
        "PYSPARK_PYTHON": sys.executable,
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
        "SPARK_LOCAL_DIRS": str(folder),
    }
    settings = " ".join(f"--conf '{name}={value}'" for name, value in SETTINGS.items())
    job = f"'{ROOT}/recipes/spark_job.py' {arguments} --partitions 6"
    shell(f"spark-submit {settings} {job} > log 2>&1 || ! tail -40 log", cwd=folder, env=env)
    assert "Lost task" in (folder / "log").read_text()
    runs = map(str.split, (folder / "runs").read_text().splitlines())
    return [executor for name, executor in runs if name == stage]


def test_induction_survives_a_killed_stage(alone, tmp_path):
    executors = submit(tmp_path, f"induce '{alone}/trees.mrg' g", "smooth", victim="$$")
    for name in ("g.rules", "g.lexicon", "g.words"):
        assert (tmp_path / name).read_bytes() == (alone / name).read_bytes()
    assert len(executors) > 6
    assert len(set(executors)) == 2


def test_parsing_keeps_the_order_and_survives_a_killed_executor(alone, tmp_path):
    shell(f"mkdir 'in put'; split -l 25 '{alone}/sentences.txt' 'in put/'", cwd=tmp_path)
    arguments = f"parse 'in put' out --model '{alone}/g.bin' --options=-s"
    executors = submit(tmp_path, arguments, "parse", victim='"$executor"')
    parts = sorted(tmp_path.glob("out/part-*"))
    assert b"".join(part.read_bytes() for part in parts) == (alone / "parsed.mrg").read_bytes()
    assert len(executors) > len(parts) >= 6
    assert len(set(executors)) >= 2


def test_a_pass_of_reestimation_survives_a_killed_stage(alone, reestimated, tmp_path):
    arguments = f"reestimate '{alone}/sentences.txt' g --grammar '{alone}/g.bin' --options=-s"
    assert len(submit(tmp_path, arguments, "reestimate", victim="$$")) > 6
    reestimated(tmp_path / "g")

"""Train the bundled model: `train_english.py MODEL TREEBANK`.

`train --best` makes too large a file to ship, so this is its plan cut down to fit 8 MB.
"""

import os
import sys

from pcfg_tool.cli.commands.train import train_options
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.main import argument_parser
from pcfg_tool.cli.monitor import ConsoleMonitor
from pcfg_tool.errors import InputError
from pcfg_tool.files.atomic import write_files
from pcfg_tool.training.latent.plan import Design, Plan
from pcfg_tool.training.latent.run import train

DESIGN = Design(embedding=64, state=128, layers=2, hidden=192, epochs=12, dropout=0.3, rate=5e-3)
PLAN = Plan(rounds=5, grammars=2, networks=1, design=DESIGN, effort=2)

args = argument_parser("train").parse_args(sys.argv[1:])
options = train_options(args)
try:
    with TreeInput(args) as trees:
        write_files({args.model: train(trees.parsed(), options, ConsoleMonitor(trees), PLAN)})
except InputError as error:
    sys.exit(str(error))
os.unlink(options.checkpoint)

"""Train the bundled model: `train_english.py MODEL TREEBANK`.

`train --best` makes too large a file to ship, so this is its plan cut down to fit 8 MB.
"""

import sys

from pcfg_tool.cli.main import argument_parser
from pcfg_tool.cli.train_rounds import train
from pcfg_tool.errors import InputError
from pcfg_tool.training.latent.plan import Design, Plan

DESIGN = Design(embedding=64, state=128, layers=2, hidden=192, epochs=12, dropout=0.3, rate=5e-3)
PLAN = Plan(rounds=5, grammars=2, networks=1, design=DESIGN, effort=2)

args = argument_parser("train").parse_args(sys.argv[1:])
try:
    train(args, f"{args.model}.checkpoint", PLAN)
except InputError as error:
    sys.exit(str(error))

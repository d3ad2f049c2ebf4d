"""Make the English models. A stopped run goes on where it left off."""

import argparse
import sys
from pathlib import Path

from english.steps import Recipe
from pcfg_tool.errors import InputError
from pcfg_tool.files.atomic import write_files

MODELS = {
    "english-large": Recipe.english_large,
    "english": Recipe.english,
    "generative": Recipe.generative,
}


def main() -> None:
    """Make the models that are asked for, and copy them out."""
    parser = argparse.ArgumentParser("python -m english", description=__doc__)
    parser.add_argument("gum", type=Path, help="has train.mrg, train.genres and dev.mrg")
    parser.add_argument("masc", type=Path, help="has train.full.mrg and dev.mrg")
    parser.add_argument("craft", type=Path, help="has train.full.mrg.gz and dev.mrg")
    parser.add_argument("text", type=Path, help="has text with no trees, in files NAME.txt.gz")
    parser.add_argument("work", type=Path, help="keeps each step's result")
    parser.add_argument("out", type=Path, help="gets the models")
    parser.add_argument("--only", choices=MODELS, help="make this model alone")
    args = parser.parse_args()
    recipe = Recipe(args.gum, args.masc, args.craft, args.text, args.work)
    try:
        made = [MODELS[name](recipe) for name in ([args.only] if args.only else MODELS)]
        write_files({str(args.out / path.name): path.read_bytes() for path in made})
    except InputError as error:
        sys.exit(str(error))


main()

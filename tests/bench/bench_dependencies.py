"""`deps` on GUM's development set, scored by `eval` against the annotators' Universal Dependencies,
without punctuation and by the main types of the relations. GUM's own trees are parser output from
gold tags. The conversion's rules were developed on this same set. The raw sentences are in GUM's
tokens, and go through `parse` with the bundled model.
"""

import json

from bench.harness import Row
from support import ROOT

TITLE = "Dependencies"
ORDER = 65


def rows(bench):
    gold, trees, text = (bench.data(f"gum/dev.{ending}") for ending in ("conllu", "mrg", "txt"))

    def scores(source):
        bench.run(f"{source} | pcfg_tool deps | pcfg_tool eval '{gold}' --json > scores.json")
        return json.loads(bench.read("scores.json"))

    found = scores(f"cat '{trees}'")
    yield Row("heads, from GUM's trees", f"{found['uas']:.2f}%", "86%", found["uas"] >= 86)
    yield Row("heads and relations", f"{found['las']:.2f}%", "75%", found["las"] >= 75)
    if (ROOT / "data" / "english.model").exists():
        found = scores(f"pcfg_tool parse < '{text}'")
        yield Row("heads, from raw sentences", f"{found['uas']:.2f}%")
        yield Row("heads and relations, from raw sentences", f"{found['las']:.2f}%")
    else:
        yield Row("from raw sentences", "skipped: data/english.model is missing")
    yield bench.in_yards("`deps` on those trees", bench.run(f"pcfg_tool deps '{trees}' > out", 3))

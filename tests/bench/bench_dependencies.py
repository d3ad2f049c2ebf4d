"""`deps` on GUM's development set, scored by `eval` against the annotators' Universal Dependencies,
without punctuation and by the main types of the relations. GUM's own trees are parser output from
gold tags. The conversion's rules were developed on this same set. "The English models" has the
figures for parsed sentences. Lemmas are from GUM's tags, and are compared without regard to case;
their rules too were checked against this set.
"""

import json

from bench.harness import Row

TITLE = "Dependencies"
ORDER = 65


def lemma_row(bench, trees):
    bench.run(f"pcfg_tool deps '{trees}' | grep '^[0-9]' | cut -f 3 > lemmas")
    gold = bench.data("gum/dev.lemmas").read_text().split()
    pairs = zip(bench.read("lemmas").split(), gold, strict=True)
    right = 100 * sum(own.lower() == due.lower() for own, due in pairs) / len(gold)
    return Row("lemmas", f"{right:.2f}%", "97.5%", right >= 97.5)


def rows(bench):
    gold, trees = bench.data("gum/dev.conllu"), bench.data("gum/dev.mrg")
    bench.run(f"pcfg_tool deps '{trees}' | pcfg_tool eval '{gold}' --json > scores.json")
    found = json.loads(bench.read("scores.json"))
    yield Row("heads, from GUM's trees", f"{found['uas']:.2f}%", "86%", found["uas"] >= 86)
    yield Row("heads and relations", f"{found['las']:.2f}%", "75%", found["las"] >= 75)
    yield lemma_row(bench, trees)
    yield bench.in_yards("`deps` on those trees", bench.run(f"pcfg_tool deps '{trees}' > out", 3))

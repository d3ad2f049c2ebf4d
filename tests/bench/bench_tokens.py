"""The treebanks come without their running text, so it is rebuilt from their tokens by the usual
rules of spacing. A sentence agrees if `tokenise --lines` gives back exactly its tokens. For
`--penn`, the sentences are MASC's, with hyphenated words joined and without those that hold a
wrongly encoded character. MASC parts from the Penn Treebank on slashes and final abbreviations.
The aim is 96% of that treebank's newspaper sentences, which are not at hand, so its words stand in
for them: each one with a mark in it from the course's lexicon, inside a short sentence.
"""

from nltk.tokenize import NLTKWordTokenizer

import pcfg_tool as pcfg
from bench.detokenise import detokenised
from bench.harness import Row

TITLE = "Tokens"
ORDER = 8


def agreement(found, sentences):
    pairs = zip(found, sentences, strict=True)
    return 100 * sum(own == [word for word, _ in gold] for own, gold in pairs) / len(sentences)


def cut(bench, sentences, options="", side="new"):
    (bench.folder / "text").write_text("".join(f"{detokenised(own)}\n" for own in sentences))
    bench.run(f"pcfg_tool tokenise --lines {options} text > tokens", side=side)
    return agreement([line.split(" ") for line in bench.read("tokens").split("\n")[:-1]], sentences)


def in_penn_style(tagged):
    joined, is_open = [], False
    for word, tag in tagged:
        if joined and (is_open or tag == "HYPH"):
            joined[-1] = joined[-1][0] + word, ""
        else:
            joined.append((tag if word == '"' else word, tag))
        is_open = tag == "HYPH"
    return joined


def penn_row(bench, work, sentences):
    tokenise = NLTKWordTokenizer().tokenize
    theirs = agreement([tokenise(detokenised(own), True) for own in sentences], sentences)
    ours = cut(bench, sentences, "--penn")
    return Row(work, f"{ours:.1f}%; NLTK {theirs:.1f}%", "96%, and NLTK's", ours >= max(theirs, 96))


def rows(bench):
    gum = [tree.tagged() for tree in pcfg.read_trees(bench.data("gum/dev.mrg"))]
    new, old = cut(bench, gum), cut(bench, gum, side="release")
    yield Row("GUM dev", f"{new:.1f}%; the release {old:.1f}%", "the release's", new >= old)
    trees = pcfg.read_trees(bench.data("masc/dev.mrg"))
    masc = [in_penn_style(tree.tagged()) for tree in trees if str(tree).isascii()]
    yield penn_row(bench, "`--penn`, MASC dev", masc)
    entries = map(str.split, bench.data("course/grammar.lexicon").read_text().splitlines())
    words = sorted({word for _, word, _ in entries if word[0].isalnum() and not word.isalnum()})
    framed = [[(word, "") for word in ("It", "was", word, "of", "it", ".")] for word in words]
    yield penn_row(bench, f"`--penn`, {len(words):,} words of the Penn Treebank", framed)
    bench.run(f"gzip -dc '{bench.data('text/web.txt.gz')}' > web")
    count, cost = len(bench.read("web").split()), bench.run("pcfg_tool tokenise web > /dev/null", 3)
    yield Row("words a second, on web text", f"{count / cost.cpu:,.0f}")

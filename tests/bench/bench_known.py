"""Each pattern of `grep --known` searches MASC's dev trees without their empty elements and
function tags. It is scored against what those say in the same trees as people annotated them. No
tag marks a question, so there the truth is a question mark in the sentence. Coordination and
existentials show in the labels alone, so their scores tell little. The patterns were developed on
MASC's training trees.
"""

import re

import pcfg_tool as pcfg
from bench.harness import Row

TITLE = "Known constructions"
ORDER = 13
TRACE = r"(@NP <: (-NONE- < /^\*(-\d+)?$/))"
RELATIVE = r"@SBAR !== /-NOM/ [> @NP $-- @NP | == /^SBAR-\d+$/]"
GAP = r"< /^WH.*-(\d+)$/#1%i << ({} <: (-NONE- < /^\*T\*-(\d+)$/#1%i))"
SPOKEN = "<< (__ !< __ !> -NONE-)"
OBJECT = r"/^NP([-=]\d+)*$/"
# What the full trees say, and the names whose words must agree; with none, the node's.
TRUTH = {
    "passive": (
        f"@VP < VBN=verb [< {TRACE} | < (@PP < {TRACE}) | < (S <, {TRACE})]",
        ["verb"],
    ),
    "relative-clause": (rf"{RELATIVE} < /^WH/", []),
    "subject-relative": (f"{RELATIVE} {GAP.format('/^NP-SBJ/')}", []),
    "object-relative": (f"{RELATIVE} {GAP.format(OBJECT + ' > @VP')}", []),
    "question": (r"_ROOT_ << (/^\.$/ < /\?/)", None),
    "imperative": ("/^S.*-IMP/ < @VP", []),
    "coordination": ("__ < (@CC|CONJP $-- /^[A-Z]/ $++ /^[A-Z$]/)", []),
    "existential": ("__ < (/^NP-SBJ/ < EX)", []),
    "subject-verb-object": (
        f"@VP >+(@VP) (__ < (/^NP-SBJ/=subject {SPOKEN})) < /^VB/=verb"
        f" < ({OBJECT}=object {SPOKEN} !$++ ({OBJECT} {SPOKEN}))",
        ["subject", "verb", "object"],
    ),
}


def keys(matches, names):
    """Each match as its tree's number and some spans, which count words and no marks."""
    for found in matches:
        is_word = [bool(re.match("[A-Z]", tag)) for _, tag in found.tree.tagged()]
        spans = [] if names is None else [found.spans[name] for name in names] or [found.span]
        yield found.tree_number, *((sum(is_word[:a]), sum(is_word[:b])) for a, b in spans)


def compared(name, full, plain):
    truth, names = TRUTH[name]
    found = pcfg.grep(name, plain, known=True)
    return set(keys(pcfg.grep(truth, full), names)), set(keys(found, names))


def rows(bench):
    full, plain = (list(pcfg.read_trees(bench.data(f"masc/dev{e}.mrg"))) for e in (".full", ""))
    for name in TRUTH:
        true, found = compared(name, full, plain)
        right = len(true & found)
        f1 = 200 * right / (len(true) + len(found))
        measured = f"F1 {f1:.1f}: {right} right of {len(found)} found and {len(true)} true"
        yield Row(name, measured, "85", f1 >= 85) if name == "passive" else Row(name, measured)

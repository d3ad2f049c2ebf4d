"""The pattern language, by examples, through the API."""

import pytest

import pcfg_tool as pcfg
from pcfg_tool.query import conditions

TREE = pcfg.read_tree(
    "(ROOT (S (NP-SBJ-1 (PRP$ Her) (JJ old) (NNS dogs)) (VP (VBD saw) (NP (NP (NNP Zoë)) (, ,)"
    " (SBAR (WHNP-2 (WP who)) (S (NP-SBJ (-NONE- *T*-2)) (VP (VBD left) (NP (-NONE- *-1)))))"
    " (, ,))) (. .)))"
)


def labels(pattern, tree=TREE, **options):
    nodes = (found.node for found in pcfg.grep(pattern, [tree], **options))
    return " ".join(node if isinstance(node, str) else node.label for node in nodes)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("NP < NNP", "NP"),
        ("@NP > S", "NP-SBJ-1 NP-SBJ"),
        ("@WHNP|WP", "WHNP-2 WP"),
        ("@/^WHNP$/", "WHNP-2"),
        ("!@NP|VP > S", "."),
        ("@-NONE- < /T/", "-NONE-"),
        ("JJ|/^NN/|saw", "JJ NNS saw NNP"),
        ("Zoë", "Zoë"),
        ("zoë", ""),
        ("*T*-2", "*T*-2"),
        ("_ROOT_", "ROOT"),
        ("S > !_ROOT_", "S"),
        ("!__", ""),
        ("VP<VBD<NP>(S>ROOT)", "VP"),
        ("S < VP < VBD", ""),
        ("S < (VP < VBD)", "S S"),
        ("(S < VP) > SBAR", "S"),
        ("@NP < JJ | < NNP & > VP", "NP-SBJ-1"),
        ("@NP [< JJ | < NNP] & > NP", "NP"),
        ("@NP (< JJ || < NNP) !(> NP)", "NP-SBJ-1"),
        ("@NP < JJ|< NNP", "NP-SBJ-1 NP"),
        ("JJ !!> /NP/", "JJ"),
        ("JJ % NNS", "JJ"),
        ("__ < 2 JJ", "NP-SBJ-1"),
        ("__ <99999999999999999999999 __", ""),
        ("WP || JJ < old || JJ", "JJ WP"),
        ("(WP < who) | (JJ < old)", "JJ WP"),
        ("WP\n# a comment\n\nJJ\n  !< old\n!__", "WP"),
        ("JJ : WP", "JJ"),
        ("JJ : RB", ""),
        ("(WP=w < who) : (SBAR << =w)", "WP"),
        ("__ <... { /PRP/ ; JJ < old ; (NNS) }", "NP-SBJ-1"),
        ("__ <... { /PRP/ ; JJ }", ""),
        ("VP !<... { VBD ; NP <: -NONE- }", "VP"),
        ("@NP <, (@NP $+ (/,/ $+ (SBAR $+ /,/=comma))) <- =comma", "NP"),
        ("@NP <, (@NP $+ /,/=comma) <- =comma", ""),
        ("@NP <, (@NP $+ /,/=comma) <- ~comma", "NP"),
        ("@NP <, (@NP $+ /,/=comma) <- /,/=comma", ""),
        ("__=a < (/,/ $ (__ > =a !== ~a))", "NP"),
        ("NP-SBJ=a : (@~a < JJ)", "NP-SBJ"),
        ("NP-SBJ=a : (~a < JJ)", ""),
        (r"@SBAR < /^WH.*-([0-9]+)$/#1%i << (/^-NONE-/ < /^\*T\*-([0-9]+)$/#1%i)", "SBAR"),
        (r"/-(\d)$/#1%i < __ .. /^\*-(\d)/#1%i", "NP-SBJ-1"),
        (r"/-(\d)$/#1%i < __ !.. /^\*-(\d)/#1%i", "WHNP-2"),
        ("/^(.)(.)$/#1%x#2%x", "JJ"),
        ("__ <<# saw", "ROOT S VP VBD"),
        ("__ ># @NP", "NNS NP NNP -NONE- -NONE-"),
        (r"/^\p{Punct}$/ < __", ", , ."),
        (r"/^\p{Lu}\p{Ll}+$/", "Her Zoë"),
        (r"/^[\p{Lower}&&[^a-k]]+$/", ""),
        (r"/^[a-z&&[^b-k]]+$/", "saw"),
        (r"/^(?i)HER$|^OLD/", "Her old"),
        (r"/(?iU)^ZOË\h*$/", "Zoë"),
        (r"/\QP$\E/", "PRP$"),
        (r"/^(?<x>.)\k<x>\z/", "JJ"),
        (r"/a\/b|^[]J]++$/", "JJ"),
        (r"/^[\w-.]+$/ > /^(\.|WP)$/", "who ."),
        ("/(?<!f|wh)[ot]$/", ""),
        ("/(?<=f|wh)[ot]$/", "who left"),
        (r"/^\p{IsAlphabetic}+$/ > NNP", "Zoë"),
        (r"/^\0110/", "Her"),
    ],
)
def test_pattern(pattern, expected):
    assert labels(pattern) == expected


@pytest.mark.parametrize("pattern", ["Né", "Ne\u0301", "/é$/", "@Né=a $ ~a"])
def test_an_accent_matches_however_it_is_encoded(pattern):
    assert labels(pattern, pcfg.read_tree("(S (Né a) (Ne\u0301 b))")) == "Né Ne\u0301"


def test_options():
    assert labels("/^np-/ < jj < (__ < HER)", ignore_case=True) == "NP-SBJ-1"
    tree = pcfg.read_tree("(PP (IN in) (NP (NN town)))")
    assert labels("__ ># PP", tree) == "IN"
    assert labels("__ ># PP", tree, heads="content") == "NP"


def test_names_are_those_of_the_first_match():
    first, second = pcfg.grep("VP < (VBD < __=verb) ?<< NNP=name", [TREE])
    assert first.names == {"verb": "saw", "name": pcfg.read_tree("(NNP Zoë)")}
    assert (second.names, second.tree) == ({"verb": "left"}, TREE)
    assert [*next(pcfg.grep("S [< VP=a | < @NP=b]", [TREE])).names] == ["a"]


@pytest.mark.parametrize("pattern", ["S < =x", "S < ~x", "S=x < JJ || S == =x"])
def test_a_reference_to_no_name_matches_nothing(pattern):
    with pytest.warns(UserWarning, match="no earlier node is named 'x'"):
        assert labels(pattern) == ""


@pytest.mark.parametrize(
    ("before", "after", "cause"),
    [
        ("", "< PP", "expected a node"),
        ("NP <", "", "but the pattern ends"),
        ("NP ", "PP", "expected a relation"),
        ("NP < ", "(PP < IN", r"no closing \)"),
        ("NP [< PP ", ")", "a relation or ]"),
        ("NP < PP", ")", "expected a relation"),
        ("NP < ", "/PP", "no closing /"),
        ("NP < ", "/(PP/", r"missing \)"),
        ("NP < ", "/[PP/", "no closing ]"),
        ("NP < ", r"/\p{Gross}/", "unknown property"),
        ("NP !< PP=", "p", "negated relation"),
        ("NP ![< A | < (B < C=", "c)]", "negated relation"),
        ("NP !", "?< PP", "both negated and optional"),
        ("NP ", "<0 PP", "counted from 1"),
        ("CD < ", "1990", r"write /\^1990\$/"),
        ("NP < PRP", "$", r"write /\^PRP\\\$\$/"),
        ("S < ", ".", r"write /\^\\\.\$/"),
        ("S < NP ", "| VP", "without spaces"),
        ("S <+(VP ", "< V) NP", r"or \)"),
        ("S <... ", "NP", "in braces"),
        ("/(a)/", "#2%x", "a group 2"),
        ("(" * 101, "(A", "100 levels"),
    ],
)
def test_a_fault_is_marked(before, after, cause):
    with pytest.raises(pcfg.InputError, match=cause) as caught:
        pcfg.grep(before + after, [])
    _, line, mark = str(caught.value).split("\n")
    assert line[mark.index("^") :] == after


def test_no_pattern_hangs(monkeypatch):
    deep = pcfg.read_tree("(a " * 2000 + "a" * 60 + "!" + ")" * 2000)
    assert labels("a << (" * 90 + "b" + ")" * 90, deep) == ""
    assert labels("/^(a+)+$/ !< __", deep) == ""
    assert labels("/(a+)+(!)/#2%x == /(.)$/#1%x", deep) == "a" * 60 + "!"
    wide = pcfg.Tree("a", ["b"] * 30)
    assert labels("a" + "".join(f" < b=n{n} < ~n{n}" for n in range(20)), wide) == "a"
    monkeypatch.setattr(conditions, "_MOST_WORK", 1_000_000)
    with pytest.raises(pcfg.InputError, match="too many ways"):
        labels("a < b=x < b=y < b=z < =x < =y < =z", wide)

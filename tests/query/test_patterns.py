"""The pattern language, by examples, through the API."""

import pickle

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
        ("WP < who | JJ < old", "JJ WP"),
        ("NP < NNP|NN | VP < NP | < X", "VP NP VP"),
        ("VP <+[NP] NNP", "VP"),
        ("S <+[!@VP|NP] WP", ""),
        ("VP <+/^NP/ NNP", "VP"),
        ("__ <+!/^S/ WP", "SBAR WHNP-2"),
        ("JJ .+/^NN/ VBD", "JJ"),
        ("JJ < (__ <... { })", "JJ"),
        ("JJ : WP", "JJ"),
        ("VP < VBD=verb << (/,/=comma $ ~comma)", "VP"),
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


def test_a_lone_label_after_a_bar_gets_a_warning():
    with pytest.warns(UserWarning, match="'JJ' is a pattern of its own"):
        assert labels("NP < NNP | JJ") == "JJ NP"


@pytest.mark.parametrize(
    ("tree", "head"),
    [
        ("(SBAR (WHNP (-NONE- 0)) (S (V go)))", "WHNP"),
        ("(FRAG (NP (NN dogs)) (. !))", "."),
        ("(PRN (, ,) (S (V go)) (, ,))", ","),
        ("(NP-SBJ (JJ old) (CC and) (NN-1 new))", "JJ"),
        ("(NP (NNS a) (, ,) (NNP b) (CC and) (NN c))", "NNP"),
        ("(NP (NNS a) (, ,) (CC and) (NN c))", "NN"),
        ("(UCP (JJ a) (CC and) (PP b))", "PP"),
        ("(NP (DT all) (PRP them))", "PRP"),
    ],
)
def test_collins_heads_are_tregexs(tree, head):
    assert labels("__ ># _ROOT_", pcfg.read_tree(tree), heads="collins") == head


def test_found_knows_where_it_is_and_is_still_three():
    [found] = pcfg.grep("VP < (VBD < saw=verb) < NP=object", [pcfg.read_tree("(A b)"), TREE])
    node, names, tree = found = pickle.loads(pickle.dumps(found))
    assert (found.tree_number, found.span) == (1, (3, 11))
    assert found.spans == {"verb": (3, 4), "object": (4, 11)}
    assert tree.words()[3:11] == node.words() and names["verb"] == "saw"


@pytest.mark.parametrize(
    ("pattern", "count", "spans"),
    [
        ("NP < (NN=a $.. NN=b)", 1, [0, 1]),
        ("NP < (NN=a $.. (NN=b $.. (NN=c < last)))", 1, [0, 1, 1999]),
        ("NP < NN=a < (NN=b < last) ?< JJ=c", 1, [0, 1999]),
        ("NP < (NN=a $.. (NN=b $.. JJ=c))", 0, None),
        ("NN=a $.. NN=b", 1999, [0, 1]),
    ],
)
def test_names_in_a_wide_node(pattern, count, spans):
    wide = pcfg.read_tree(f"(NP {'(NN w) ' * 1999}(NN last))")
    found = list(pcfg.grep(pattern, [wide]))
    assert len(found) == count
    assert not found or [start for start, _ in found[0].spans.values()] == spans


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
        ("S <+", "VP V", "in brackets"),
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

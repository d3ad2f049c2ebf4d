"""`edit` does what Tsurgeon's documentation says."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcfg_tool as pcfg
from support import run

S = "(S (A a) (B b) (C c))"


def edited(pattern, operations, tree=S, **options):
    return " ".join(map(str, pcfg.edit(pattern, operations, [pcfg.read_tree(tree)], **options)))


@pytest.mark.parametrize(
    ("pattern", "operation", "expected"),
    [
        ("A=x $++ C=y", "delete x y", "(S (B b))"),
        ("a|b=x", "delete x", "(S A B (C c))"),
        ("S=x", "delete x", ""),
        ("A|B|C=x", "delete x", "(S)"),
        ("a|b=x", "prune x", "(S (C c))"),
        ("a|b|c=x", "prune x", ""),
        ("A=x < a=y", "prune x y x", "(S (B b) (C c))"),
        ("B=x", "excise x x", "(S (A a) b (C c))"),
        ("B=x < b=y", "excise x y", "(S (A a) (C c))"),
        ("S=x < B=y", "excise x y", "(b)"),
        ("A|B=x", "relabel x NP-1", "(S (NP-1 a) (NP-1 b) (C c))"),
        ("a=x", "relabel x /''/", "(S (A '') (B b) (C c))"),
        ("a=x", r"relabel x /1\/2\\/", r"(S (A 1/2\) (B b) (C c))"),
        ("a=x", r"relabel x |(\| /|", "(S (A -LRB-|_/) (B b) (C c))"),
        ("A=x", r"relabel x /^(A)(B)?$/is\/$1$2$10/", "(S (is/AA0 a) (B b) (C c))"),
        ("A=x", "relabel x /.*/X/", "(S (XX a) (B b) (C c))"),
        ("A=x", "relabel x /(?<n>[A-Z])/${n}${n}/", "(S (AA a) (B b) (C c))"),
        ("A=x < __=w $ (C < __=v)", "relabel x /^.*$/={w}={v}/", "(S (ac a) (B b) (C c))"),
        (
            "A=x $ /(B)/#1%v",
            r"relabel x /$/-%{v}\%{v}\={x}\$1/",
            "(S (A-B%{v}={x}$1 a) (B b) (C c))",
        ),
        ("A=x", "[relabel x NP-SBJ][relabel x /-(S.)/ 1]", "(S (SB a) (B b) (C c))"),
        ("A=x $+ B=y", "[relabel x /X/] [relabel y /[B]/Y/]", "(S (X a) (Y b) (C c))"),
        ("B=x !$ N", "insert (N n) $+ x", "(S (A a) (N n) (B b) (C c))"),
        ("B=x !$ N", "insert (N (M m) n) $- x", "(S (A a) (B b) (N (M m) n) (C c))"),
        ("S=x !< N", "insert (N) >2 x", "(S (A a) N (B b) (C c))"),
        ("S=x !< /1/", "insert 1 >0 x", "(S 1 (A a) (B b) (C c))"),
        ("S=x !< N", "insert (N) >-2 x", "(S (A a) (B b) N (C c))"),
        ("S=x < A=y !<4 __", "insert y >-1 x", "(S (A a) (B b) (C c) (A a))"),
        (
            "B=x !< /N/",
            r"insert (N\=1 \@ a@b 1\/2 [ \\=n) >1 x",
            r"(S (A a) (B (N=1 @ a@b 1\/2 [ \) b) (C c))",
        ),
        ("A=x $+ B=y", "move x $- y", "(S (B b) (A a) (C c))"),
        ("S=s <1 A=x", "move x >2 s", "(S (B b) (A a) (C c))"),
        ("(A < a=x) $ C=y", "move x >-1 y", "(S A (B b) (C c a))"),
        ("(A < a=x) $ C=y", "moveprune x >1 y", "(S (B b) (C a c))"),
        ("A=y < a=x", "moveprune x $+ y", "(S a (B b) (C c))"),
        ("A=x $ C=y", "[replace x y] [relabel y D]", "(S (C c) (B b) (D c))"),
        ("S=x < B=y", "replace x y", "(B b)"),
        ("B=x", "[replace x (M=m m) (N n) o] [relabel m L]", "(S (A a) (L m) (N n) o (C c))"),
        ("S < B=x", "createSubtree N x", "(S (A a) (N (B b)) (C c))"),
        ("S < A=x < B=y", "createSubtree N y x", "(S (N (A a) (B b)) (C c))"),
        ("S < B=x < C=y", "createSubtree (N m (O@)) x y", "(S (A a) (N m (O (B b) (C c))))"),
        ("S < A=x", "[createSubtree N=n x] [relabel n M]", "(S (M (A a)) (B b) (C c))"),
        ("B=x", "adjoin (N (O@)) x", "(S (A a) (N (O b)) (C c))"),
        ("S=x", "adjoin (N (M m) O@ ) x", "(N (M m) (O (A a) (B b) (C c)))"),
        ("B=x", "[adjoin (N=n O=o@) x] [coindex n o]", "(S (A a) (N-1 (O-1 b)) (C c))"),
        ("B=x < b", "[adjoinH (N m O@) x] [relabel x D]", "(S (A a) (D m (O b)) (C c))"),
        ("B=x > S", "[adjoinF (N m O@) x] [relabel x D]", "(S (A a) (N m (D b)) (C c))"),
        ("S=x !> __", "adjoinF (TOP @) x", f"(TOP {S})"),
        ("A|B=x ?< b=y", "[if exists y relabel x Y] [if not exists y prune x]", "(S (Y b) (C c))"),
        (
            "A=x ?< b=y",
            "if not exists y [relabel x X] [insert (N) >1 x]",
            "(S (X N a) (B b) (C c))",
        ),
        ("A=x", "[if exists z prune z] [prune x]", "(S (B b) (C c))"),
        ("N=x", "prune x", S),
    ],
)
def test_operation(pattern, operation, expected):
    assert edited(pattern, operation) == expected


def test_a_trace_gets_an_index_that_the_tree_lacks():
    tree = "(S (WH who) (NP-7 it) (VP (V saw)) (WH how))"
    operations = ["insert (NP (-NONE- *T*=trace)) >-1 vp", "coindex trace wh"]
    assert edited("WH=wh $ VP=vp", operations, tree) == (
        "(S (WH-8 who) (NP-7 it) (VP (V saw) (NP (-NONE- *T*-8)) (NP (-NONE- *T*-9))) (WH-9 how))"
    )


@pytest.mark.parametrize(
    ("relation", "first"),
    {
        "<": "d",
        ">>": "N",
        "$": "b",
        "$++": "f",
        "$--": "b",
        "..": "g",
        ",,": "a",
        ">> (__ <": "b",
    }.items(),
)
def test_the_first_match_is_tregexs(relation, first):
    tree = "(S a (N b c (X d D) e f) g)"
    pattern = f"X=x {relation} __=y" + ")" * ("(" in relation)
    assert f"(is-{first} d" in edited(pattern, "relabel x /X/is-={y}/", tree)


def test_a_later_reference_takes_back_an_earlier_choice():
    tree = "(S (A-1 a) (A-2 b) (A-3 c) (T *-2))"
    pattern = r"S < /^A-(\d)/#1%i=x < (T=t < /-(\d)/#1%i)"
    assert edited(pattern, "replace t x", tree) == "(S (A-1 a) (A-2 b) (A-3 c) (A-2 b))"


@pytest.mark.parametrize(
    ("pattern", "operation", "cause"),
    [
        ("A=x", "relabel x A", "the edit 'relabel x A' on 'A=x' would never end: it leads back"),
        ("S=s <1 __=x", "move x >-1 s", "leads back"),
        ("S=x", "insert (N n) >1 x", "still matches after 1,001"),
        ("S=x", "insert x >1 x", "keeps growing"),
        ("A=x", f"adjoinF ({'N' * 99} @) x", "keeps growing"),
        ("A=x $ B=y", "excise x y", "'x' does not dominate 'y'"),
        ("S=x < A=y", "move x >1 y", "into or beside itself"),
        ("S=x", "insert (N) $+ x", "no sister"),
        ("A=x", "insert (N) >3 x", "too few children"),
        ("S=x", "replace x (A) (B)", "several trees"),
        ("A=x . b=y", "createSubtree N x y", "not sisters"),
        ("A=x ?< N=y", "prune y", "tree 1: 'prune y': .*`if exists y`"),
        ("A=x", "[delete x] [insert (N) $+ x]", "took 'x' out"),
        ("A=x", "relabel x /A//", "cannot be empty"),
    ],
)
def test_an_edit_that_cannot_be_done(pattern, operation, cause):
    with pytest.raises(pcfg.InputError, match=cause):
        edited(pattern, operation)


def test_an_excised_root_with_several_children_is_not_lost_in_silence():
    with pytest.warns(UserWarning, match="its tree is dropped"):
        assert edited("S=x", "excise x x") == ""


@pytest.mark.parametrize(
    ("before", "after", "cause"),
    [
        ("", "prun x", "expected an operation: delete"),
        ("prune x ", "y", "no node is named 'y'; there are x"),
        ("excise x", "", "the form is `excise TOP BOTTOM`"),
        ("insert (N) ", "< x", r"\$\+"),
        ("insert ", "(N (M m) $+ x", r"no closing \)"),
        ("adjoin ", "(N m) x", "needs a foot"),
        ("adjoin (N m@ ", "n@) x", "only one foot"),
        ("adjoin (N ", "@) x", "needs a label"),
        ("relabel x ", "/(/a/", "regular expression"),
        ("relabel x ", "/a/$1/", "no group 1"),
        ("relabel x ", "/a/%{v}/", "no variable is named 'v'"),
        ("relabel x A ", "B", "expected the end"),
        ("[prune x", "", "expected ]"),
    ],
)
def test_a_fault_is_marked(before, after, cause):
    with pytest.raises(pcfg.InputError, match=cause) as caught:
        pcfg.edit("A=x", before + after, [])
    _, line, mark = str(caught.value).split("\n")
    assert line[mark.index("^") :] == after


PARTS = ["x", "y", "(N", ")", "O@", "=n", "$+", ">-1", "/", "/./", "\\", "[", "]", "|", "N"]
KEYWORDS = "delete prune excise relabel insert move moveprune replace createSubtree adjoin adjoinH"


@settings(max_examples=150)
@given(st.sampled_from(KEYWORDS.split()), st.lists(st.sampled_from(PARTS), max_size=4))
def test_any_operation_gives_a_tree_or_a_message(keyword, parts):
    try:
        result = edited("A=x $ B=y", [" ".join([keyword, *parts]), "relabel y Y"])
    except pcfg.InputError:
        return
    assert result == str(pcfg.read_tree(result))


def test_wide_and_deep_trees():
    assert edited("NP < A=x", "relabel x B", f"(NP{' (A a)' * 1100})") == f"(NP{' (B a)' * 1100})"
    assert edited("a=x", "prune x", f"(S b {'(A ' * 5000}a{')' * 5001}") == "(S b)"


SCRIPT = r"""% Comments may stand anywhere.

/^(A)$/#1%v=x   % also here
% and here
  $ /^[%B]$/=y


relabel x /^/\%{v}\%/  % A%A
% between operations
coindex x y

LAST=x

delete x"""


def test_a_script(tmp_path):
    (tmp_path / "s").write_text(SCRIPT.replace("\n", "\r\n"), "utf-8-sig")
    (tmp_path / "m").write_text("LAST\tC\n")
    out = run("edit", "-f", "s", "--macros", "m", stdin=S, cwd=tmp_path).out
    assert out == "(S (A%A-1 a) (B-1 b))\n"
    [tree] = pcfg.edit(script=tmp_path / "s", trees=[pcfg.read_tree(S)])
    assert str(tree) == "(S (A%A-1 a) (B-1 b) (C c))"


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("A=x\nprune x", "s:2: put a blank line"),
        ("A=x\n\nprune x\n\nprune x", "s:5: expected a pattern"),
        ("A=x\n\nprune x\n\nB=y\n", "s:5: this pattern has no operations"),
        ("%\nA=x <\n\nprune x", "s:2: bad pattern"),
        ("A=x\n\nprune x\nprune y", "s:4: bad operation"),
        ("% nothing", "no pattern"),
    ],
)
def test_a_bad_script(tmp_path, script, cause):
    (tmp_path / "s").write_text(script)
    with pytest.raises(pcfg.InputError, match=cause):
        pcfg.edit(script=tmp_path / "s", trees=[])


def test_the_command(tmp_path):
    (tmp_path / "my trees").write_text(f"3 {S}\n(S (A a))\n(S (A\n(NOPARSE A)\n(S (D d))\n")
    arguments = ["A=x ?$ B=y", "prune x", "if exists y relabel y Y", "my trees"]
    done = run("edit", *arguments, cwd=tmp_path, status=1)
    assert done.out == "3 (S (Y b) (C c))\n(NOPARSE A)\n(S (D d))\n" and "my trees:3" in done.err
    done = run("edit", "A=x", "relabel x A", stdin=f"(S (D d))\n{S}\n{S}", status=1)
    assert done.out == "(S (D d))\n" and done.err.count("stdin:2: the edit 'relabel x A'") == 1
    assert "give a pattern and an operation" in run("edit", "A=x", status=2).err


def test_a_line_of_json_keeps_its_file_and_offsets():
    tokens = [{"text": w.upper(), "start": 2 * n, "end": 2 * n + 1} for n, w in enumerate("abc")]
    fields = {"file": "f", "text": "A B C", "start": 0, "tree": S, "tokens": tokens}
    other = json.dumps(fields | {"tree": "(S (D d))"})
    operations = ["prune x", "relabel w z", "move y $+ z", "insert (N n) $- y"]
    stdin = f"{json.dumps(fields)}\n{other}\n"
    first, second = run(
        "edit", "A=x $ (C=y < c=w) $ B=z", *operations, stdin=stdin
    ).out.splitlines()
    changed = json.loads(first)
    assert (changed["file"], changed["tree"], second) == ("f", "(S (C z) (N n) (B b))", other)
    assert [(t["text"], t["word"], t["start"], t["end"]) for t in changed["tokens"]] == [
        ("C", "z", 4, 5),
        ("n", "n", 5, 5),
        ("B", "b", 2, 3),
    ]

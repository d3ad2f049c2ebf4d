"""Each treebank format, from a sample that was written by the format's description."""

import gc
import gzip
import re
import sys
import tracemalloc
from itertools import count, islice
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcfg_tool as pcfg
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.trees.brackets import TreeReader
from pcfg_tool.trees.clean import bare_label
from pcfg_tool.trees.formats import FORMATS
from pcfg_tool.trees.formats.detection import detected
from pcfg_tool.trees.sentences import sentence
from support import run

PATHS = {path.suffix[1:]: path for path in (Path(__file__).parent / "samples").iterdir()}
TEXTS = {name: path.read_text() for name, path in PATHS.items()}
GERMAN = [
    "(ROOT (S (NN Bücher) (VAFIN hat) (PPER sie) (VP-OC (VVPP gelesen))) ($. .))",
    "(ROOT (S (NE A) ($-LRB- -LRB-) (VVFIN &)))",
]
TREES = {
    "psd": [
        "(ROOT (IP-MAT (CONJ and) (NP-SBJ (-NONE- *con*)) (VBD sold) (NP-OB1 (NUM 0) (N corn) "
        "(CP-REL (WNP-1 (-NONE- 0)) (C (-NONE- 0)) "
        "(IP-SUB (NP-OB1 (-NONE- *T*-1)) (VB (-NONE- *)))))))",
        "(ROOT (IP-MAT (NP-SBJ (-NONE- *pro*)) (VBD rained) (SYM *)))",
    ],
    "ctb": [
        "(ROOT (IP (NP-SBJ (-NONE- *pro*)) (VP (VV 下雨) (PU *))))",
        "(ROOT (NP (CD 0) (NN 度)))",
    ],
    "sinica": [
        "(S (NP-agent (Nhaa 我們)) (VC2 看))",
        "(NP (N‧的-property (Nab 貓) (DE 的)) (Nab[+SP] 家))",
    ],
    "discbracket": [
        "(S (N Bücher) (V hat) (N sie) (VP (V gelesen)))",
        "(ROOT (S (N Es) ($, ,) (V regnet)) ($. !))",
    ],
    "ccg": [
        r"(S[dcl] (NP Dogs) (S[dcl]\NP (-LRB-S[dcl]\NP-RRB-/NP chase) (NP (N cats))))",
        "(NP (NP/NP >) (NP -RRB-))",
    ],
    "export": GERMAN,
    "tiger": GERMAN,
    "conll2012": [
        "(TOP (S (NP (DT The) (NN owl)) (VP (VBZ hoots))))",
        "(TOP (X (-LRB- -LRB-) (SYM *)))",
    ],
    "square": ["(S (NP (D the) (N owl)) (VP hoots))", r"(S (NP owls) (X -LRB-[]-RRB- \))"],
    "qtree": ["(S (NP owls) (VP hoot 100%))", "(N' (N Bücher) (X a [b]))"],
    "forest": ["(S (NP owls) (VP hoot loudly))", r"(S (, ,) (N owl) (X \---LRB-))"],
    "unlabelled": ["(X (X (X The) (X owl)) (X (X hoots) (X loudly)))", "(X Hello)"],
}
CONLLU = "# text = It's 10 000\n1-2\tIt's\t_\n1\tIt\tit\n2\t's\tbe\n3\t10 000\t_\n\n1\tYes\t_\n"


def read(text, on_bad=None, warn=lambda _: None, name=None, **settings):
    source = Source.of_bytes(text.encode() if isinstance(text, str) else text, "text")
    source.warn, source.format = warn, name
    return [str(tree) for tree in TreeReader(source, on_bad, **settings)]


def test_every_format_has_a_sample():
    assert set(TEXTS) == set(TREES) == set(FORMATS) - {"penn", "conllu"}


@pytest.mark.parametrize("name", TREES)
def test_a_format_is_told_and_read(name):
    text, trees = TEXTS[name], TREES[name]
    assert read(text) == read(text, name=name) == read(text, pytest.fail) == trees
    assert read(f"\n{text}\n{text}".replace("\n", " \r\n").encode("utf-16")) == trees * 2
    assert read("\n".join(trees)) == trees


@pytest.mark.parametrize("name", TREES)
@given(st.data())
def test_damaged_input_gives_trees_or_messages_with_lines(name, data):
    text = TEXTS[name]
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        end = start + data.draw(st.sampled_from([0, 1, 1, 2, 7, 40, 4000]))
        new = data.draw(st.sampled_from(["", "", text[:start][-30:], *"()[]{}<>\\#=*:|\n\t 0\xa0"]))
        text = text[:start] + new + text[end:]
    for named in (None, name):
        faults = []
        try:
            trees = read(text, faults.append, name=named)
        except InputError as error:
            trees, faults = [], [error]
        assert trees or faults or not text.strip()
        lines = [int(fault.place.removeprefix("text:")) for fault in faults]
        assert all(1 <= line <= text.count("\n") + 1 for line in lines)
        assert read("\n".join(trees), name="penn", childless=True) == trees


@pytest.mark.parametrize("name", TREES)
def test_an_endless_input_is_read_in_constant_memory(name):
    source = Source.of_text("")
    source._chunks, source.warn = (TEXTS[name].encode() for _ in count()), lambda _: None
    trees, held = iter(TreeReader(source)), []
    next(trees)
    tracemalloc.start()
    for _ in range(2):
        assert sum(1 for _ in islice(trees, 120)) == 120
        gc.collect()
        sys._clear_type_cache()
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[1] < held[0] + 2000


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("psd", "(VB *)", "(VB *", "6: a closing bracket is missing"),
        ("ctb", "(PU *)", "(PU *", "7: a closing bracket is missing"),
        ("sinica", "Head:VC2:看", "看", "1: expected Sinica's role:tag:word"),
        ("sinica", "我們)", "我們", "1: a closing bracket is missing"),
        ("discbracket", "3=", "2=", "1: expected one word at position 3"),
        ("ccg", "NNS NNS Dogs", "Dogs", "2: expected CCGbank's"),
        ("export", "OA\t500", "OA\t507", "7: the parent '507'"),
        ("export", "S\t--\t--\t0\n#EOS 1", "S\t--\t--\t500\n#EOS 1", "6: .* cycle"),
        ("export", "#EOS 1\n", "", "6: .* no #EOS"),
        ("tiger", "Bücher", "B&uuml;cher", "9: .* DTD are not expanded"),
        ("tiger", 'idref="s1_3"', 'idref="s1_4"', "6: .* two parents"),
        ("conll2012", "NN  *)", "NN  )", "3: expected a word, its tag"),
        ("square", "[VP hoots]", "[VP hoots]]", "1: .* closing bracket too many"),
        ("unlabelled", "loudly ) )", "loudly ) ) .", "1: '.' stands outside"),
        ("qtree", "owls ]", "owls", "4: a closing bracket is missing"),
        ("forest", "[owls]]", "[owls]", "1: a closing bracket is missing"),
    ],
)
def test_a_bad_tree_is_named_and_the_next_is_read(name, old, new, message):
    faults = []
    assert read(TEXTS[name].replace(old, new), faults.append) == TREES[name][1:]
    assert len(faults) == 1 and re.match(f"text:{message}", str(faults[0]))


@pytest.mark.parametrize(
    "text",
    [
        "( A ( B b ) )",
        "( S ( NP ( N dogs ) ) ( VP ( V bark ) ) )",
        "( s ( np john ) )",
        "( (sentence (sn (n casa)) (fp .)))",
        "( (NP John) (VP runs) )",
        "(S (EQ 1=1) (EQ 5=5))",
        "(S (NP x) (VP* (V y)))",
        "# see f(a:b)\n%% x\n(S (N a))",
        "(S (NP (C 0) (X *) (NP *T*-1)) (ID x) (CODE y))",
        "( (CODE (SYM SpeakerA1) (. .)))",
        "( (S (NP (-NONE- *T*-1)) (C 0) (SYM *)))",
        "(X\n<unk>\n)",
    ],
)
def test_penn_brackets_that_resemble_another_format_stay(text):
    assert read(text) == read(text, name="penn")


@pytest.mark.parametrize(
    "text",
    [
        "( ( A man ) ( ( is here ) . ) )",
        "( I ( like TV ) )",
        "( Hello . )",
        "((the old owl) (hoots loudly))",
        "[[the owl] hoots]",
        "( ( 我们 看 ) 。 )",
    ],
)
def test_brackets_with_no_labels_lose_no_word(text):
    assert pcfg.read_tree(text).words() == re.findall(r"[^][()\s]+", text)


def test_a_historical_corpus_may_show_late_or_by_its_traces_alone():
    for psd in ("( (IP-MAT (NP *con*) (VBD sold)))", "(IP-MAT (NP *T*-1) (C 0) (VBD sold))"):
        assert sentence(pcfg.read_tree(psd)) == ["sold"]
        assert sentence(pcfg.read_tree(read(f"(A a)\n{psd}")[1])) == ["sold"]


@pytest.mark.parametrize("name", ["discbracket", "export", "tiger"])
def test_crossing_branches_get_one_warning_and_marks_alone_get_none(name):
    warnings = []
    read(TEXTS[name] * 2, warn=warnings.append)
    assert len(warnings) == 1 and "branches cross" in warnings[0]
    read("(ROOT (S (N 0=a) (V 2=b)) (P 1=,))", warn=pytest.fail)


@given(st.permutations(range(6)))
def test_any_crossing_gives_the_words_in_order(order):
    leaves = (f"(T {at}=w{at})" for at in order)
    (tree,) = read("(S (A (B {} {}) (C {} {})) (D {} {}))".format(*leaves))
    assert pcfg.read_tree(tree).words() == [f"w{at}" for at in range(6)]
    assert sorted(re.findall(r"\(([A-D])", tree)) == list("ABCD")


def test_xml_gets_its_declared_encoding_and_no_entity_of_a_dtd():
    text = TEXTS["tiger"].replace("UTF-8", "ISO-8859-2").replace("hat", "łat")
    warnings = []
    assert "łat" in read(text.encode("iso-8859-2"), warn=warnings.append)[0]
    assert len(warnings) == 1
    declared = text.replace("<corpus", '<!DOCTYPE corpus [<!ENTITY e "secret">]>\n<corpus')
    with pytest.raises(InputError, match="not expanded"):
        read(declared.replace("sie", "&e;"))
    assert read(TEXTS["tiger"].replace("\n", " ") * 60) == GERMAN * 60
    with pytest.raises(InputError, match="cut short"):
        read(text[: text.index('<s id="s2"')])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# only\n% comments\n", "1: there is no tree"),
        ("#BOT X\n#EOT X\n", "1: there is no tree"),
        ("\\section{Trees}", "1: there is no tree"),
        ('<?xml version="1.0"?>\n<alpino_ds>\n<node/>\n</alpino_ds>', "1: this is XML, but not"),
        ('{"label": "S", "children": []}', "1: this is JSON"),
        ("The/DT owl/NN", "1: this is tagged text"),
        ("1/2/3 " * 100 + "x", "1: .* sentences"),
        ("S -> NP VP", "1: this is a grammar"),
        ("det(owl-2, The-1)", "1: .* Stanford dependencies"),
        (CONLLU, "2: this is CoNLL-U"),
        ("(A a)\n" + TEXTS["sinica"], "2: .* Sinica"),
        ("(A a)\n/* never closed\n(B b)", "2: the comment"),
        ("[Applause] Thank you", "1: .* sentences"),
    ],
)
def test_what_is_not_read_is_named(text, message):
    with pytest.raises(InputError, match=f"text:{message}"):
        read(text)


def test_conllu_gives_its_sentences_and_trains_nothing(tmp_path):
    assert run("words", stdin=CONLLU).out == "It 's 10_000\nYes\n"
    assert "this is CoNLL-U" in run("train", tmp_path / "m", stdin=CONLLU, status=1).err


def test_forest_reads_back_as_it_is_drawn():
    tree = pcfg.read_tree(r"(S (X #$%&_{}\^~<>|) (N-1 a,b=c --) (-LRB- -LRB-) (Y é]))")
    assert pcfg.read_tree(pcfg.draw(tree, "latex")) == tree


def test_counts_and_blank_lines_hold_in_square_brackets():
    assert read("\n2 [A b]\n\n[C d]", blanks=True) == [
        "(NOPARSE)", "(A b)", "(A b)", "(NOPARSE)", "(C d)"
    ]  # fmt: skip


def test_stripping_functions_leaves_categories_whole():
    stripped = pcfg.read_trees(PATHS["ccg"], strip_functions=True)
    assert list(map(str, stripped)) == TREES["ccg"]
    assert bare_label(r"S/-LRB-S\NP-RRB-") == r"S/-LRB-S\NP-RRB-"


def test_python_takes_a_format_and_the_columns_of_three(tmp_path):
    (tmp_path / "t").write_text("(Owls hoot)")
    assert [t.words() for t in pcfg.read_trees(tmp_path / "t", format="SNLI")] == [["Owls", "hoot"]]
    with pytest.raises(ValueError, match="no format is called 'x'; there are penn"):
        pcfg.read_trees(tmp_path / "t", format="x")
    assert str(pcfg.read_tree("# SYM (TOP(NP*\nowl NN *))")) == "(TOP (NP (SYM #) (NN owl)))"
    assert detected(["3\t(A a)"]) == "penn"


@pytest.mark.parametrize("command", ["unk -t 1", "induce", "deps", "grep __"])
def test_commands_read_every_format(command):
    given = gzip.compress(TEXTS["tiger"].encode())
    assert (
        run(*command.split(), stdin=given).out == run(*command.split(), stdin="\n".join(GERMAN)).out
    )


def test_from_settles_a_doubt_either_way():
    assert run("words", "--from", "unlabelled", stdin="(Owls hoot)").out == "Owls hoot\n"
    assert run("grep", "--from", "penn", "Owls", stdin="( Owls hoot )").out == "(Owls hoot)\n"
    assert "there are penn" in run("read", "--from", "x", status=2).err

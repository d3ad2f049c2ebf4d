"""The spaCy component, in real spaCy, and a real pandas column."""

import doctest
import re
import subprocess
import sys

import pytest

import pcfg_tool as pcfg
from support import ROOT

TEXT = "The dog (a pug) barked. It\n\nchased the  old cat.\n"
needs_spacy = pytest.mark.spacy


def pipeline(**config):
    import spacy

    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("pcfg_tool", config=config)
    return nlp


@pytest.fixture(scope="module")
def nlp():
    return pipeline()


def trees(doc):
    return [sentence._.parse_string for sentence in doc.sents]


def python(code):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout


def test_the_core_never_imports_spacy():
    assert python("import sys; from pcfg_tool import *; print('spacy' in sys.modules)") == "False\n"


@needs_spacy
def test_spacy_finds_it_with_no_import_and_other_pipelines_get_no_attributes():
    code = "import spacy; nlp = spacy.blank('en'); has = spacy.tokens.Span.has_extension"
    assert (
        python(f"{code}; print(has('labels')); nlp.add_pipe('pcfg_tool'); print(has('labels'))")
        == "False\nTrue\n"
    )


@needs_spacy
def test_benepars_attributes(nlp):
    doc = nlp("It chased the cat.")
    (sentence,) = doc.sents
    assert (
        sentence._.parse_string
        == "(S (NP (PRP It)) (VP (VBD chased) (NP (DT the) (NN cat))) (. .))"
    )
    assert (sentence._.labels, sentence._.parent) == (("S",), None)
    assert [child.text for child in sentence._.children] == ["It", "chased the cat", "."]
    assert [(span.text, span._.labels) for span in doc[1:4]._.constituents] == [
        ("chased the cat", ("VP",)),
        ("chased", ()),
        ("the cat", ("NP",)),
        ("the", ()),
        ("cat", ()),
    ]
    assert (doc[0]._.labels, doc[0]._.parse_string, doc[0].tag_) == (
        ("NP",),
        "(NP (PRP It))",
        "PRP",
    )
    assert doc[3]._.parent == doc[2:4] and not list(doc[0:1]._.children)
    assert next(nlp("Go home").sents)._.labels == ("S", "VP")
    with pytest.raises(ValueError, match="not a constituent"):
        doc[0:2]._.labels  # noqa: B018


@needs_spacy
@pytest.mark.parametrize("text", [TEXT, " ", "\n Hello\n", "Hi", "( ) \t [", "a\xa0b \xa0 c", ""])
def test_every_token_has_a_leaf_and_children_tile_their_parent(nlp, text):
    for sentence in nlp(text).sents:
        assert len(pcfg.read_tree(sentence._.parse_string).words()) == len(sentence)
        for span in sentence._.constituents:
            below = [token for child in span._.children for token in child]
            assert below == (list(span) if len(span) > 1 else [])
            assert all(child._.parent == span for child in span._.children)


@needs_spacy
def test_white_space_does_not_change_the_parse(nlp):
    spaced = [tree.replace(" (_SP _)", "") for tree in trees(nlp(TEXT.strip()))]
    assert spaced == trees(nlp(" ".join(TEXT.split())))


@needs_spacy
def test_processes_bytes_and_merged_tokens_keep_the_trees(nlp):
    from spacy.tokens import Doc

    texts = [TEXT, "We left.", "They saw New York."]
    expected = [trees(nlp(text)) for text in texts]
    docs = list(nlp.pipe(texts, n_process=2, batch_size=1))
    assert list(map(trees, docs)) == expected
    assert [trees(Doc(nlp.vocab).from_bytes(doc.to_bytes())) for doc in docs] == expected
    with docs[2].retokenize() as retokeniser:
        retokeniser.merge(docs[2][2:4])
    assert (docs[2][2]._.labels, docs[2][2]._.parent.text) == (("NP",), "saw New York")


@needs_spacy
def test_a_grammar_with_options_and_a_sentence_that_it_lacks(tmp_path):
    import spacy

    pipeline(
        model=str(ROOT / "data/grammars/anbn.cfg"), options={"ignore_case": True}, jobs=2
    ).to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    assert re.fullmatch(r"\(S .*A\).*b\)\)", trees(nlp("A b"))[0])
    assert trees(nlp("b  c")) == ["(NOPARSE (XX b) (_SP _) (XX c))"]
    assert trees(nlp("b")) == ["(NOPARSE (XX b))"]


@needs_spacy
@pytest.mark.parametrize("kind", [object, "string"])
def test_a_pandas_column(kind):
    import pandas as pd

    frame = pd.DataFrame({"review": pd.Series(["Go. Stop.", None, "Fine"], [5, 7, 9], kind)})
    assert list(map(len, pcfg.parse_texts(pcfg.load(), frame.review))) == [2, 0, 1]
    with pytest.raises(TypeError, match=r"item 1 \(index 7\)"):
        list(pcfg.parse_text(pcfg.load(), frame.review))
    with pytest.raises(TypeError, match="one of its columns"):
        pcfg.parse_texts(pcfg.load(), frame)


@needs_spacy
def test_the_manuals_example():
    (block,) = re.findall(
        r"(?s)```python\n(>>> import spacy.*?)```", (ROOT / "docs/python.md").read_text()
    )
    example = doctest.DocTestParser().get_doctest(block, {}, "spaCy", None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0

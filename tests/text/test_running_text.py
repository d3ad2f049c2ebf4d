"""Notes, clipped words, citations, misplaced spaces, headings, and a treebank's own tokens."""

import pytest

from pcfg_tool.files.source import lines_with_ends
from pcfg_tool.text.english_words import _sorted_words
from pcfg_tool.text.tokenise import tokenise


def cut(text, **options):
    return "|".join(" ".join(found.words) for found in tokenise(lines_with_ends(text), **options))


@pytest.mark.parametrize("penn", [False, True])
@pytest.mark.parametrize("space", [" ", "\n"])
@pytest.mark.parametrize(
    "ending",
    [
        *("fever.12", "fever.¹²", "fever.[citation needed]", "fever.1,2", "fever.3–5", "fever.3-5"),
        *('"fever."12', "fever?7", "fever.[a]", "fever.[1, 2][note 3]", "fever.†", "fever.(4)"),
        *("it in 2019.¹²", "fever (often).12", "fever.¹⁻³", "fever. [citation needed]"),
    ],
)
def test_a_sentence_keeps_the_mark_of_its_note(ending, space, penn):
    first, second = tokenise(lines_with_ends(f"It causes {ending}{space}Aspirin helps."), penn=penn)
    assert (first.text, second.text) == (f"It causes {ending}", "Aspirin helps.")
    assert "." in first.words or "?" in first.words


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("See Fig.3 Panel B and p.12 Line 4.", "See Fig. 3 Panel B and p. 12 Line 4 ."),
        ("It is 3.12 Euros. [Laughter] So", "It is 3.12 Euros .|[ Laughter ] So"),
        ("I'm runnin', goin' and Singin’.", "I 'm runnin' , goin' and Singin’ ."),
        ("'Come in', 'Berlin', 'robin'", "' Come in ' , ' Berlin ' , ' robin '"),
        ("the ol' cup o' tea, an 'o'", "the ol' cup o' tea , an ' o '"),
        ("don`t don´t I`m it‘s O´Neil `a`s", "do n't do n't I 'm it 's O'Neil ` a ` s"),
        (
            "So (Phil. 4:8) it is (Gen. 1:1).",
            "So -LRB- Phil. 4:8 -RRB- it is -LRB- Gen. 1:1 -RRB- .",
        ),
        ("Read 1 Cor. 13 and Matt. 5:3; Aen. 6.1.", "Read 1 Cor. 13 and Matt. 5:3 ; Aen. 6.1 ."),
        ("I met Phil. 4 of us left.", "I met Phil .|4 of us left ."),
        ("I like my school .It is big .", "I like my school .|It is big ."),
        ("Why ?Tom knows !So do I .we go", "Why ?|Tom knows !|So do I .|we go"),
        ("a .NET or .txt file of .5 kB", "a .NET or .txt file of .5 kB"),
        ("My Essay\nName: A. Writer\n    Dogs bark.", "My Essay|Name : A. Writer|Dogs bark ."),
        (
            "Our Dog\nDue date: 3 May\nClass: 7B\nRex ran.",
            "Our Dog|Due date : 3 May|Class : 7B|Rex ran .",
        ),
        ("My summer\nby Ann Lee\n\tRome was hot.", "My summer by Ann Lee|Rome was hot ."),
        ("Note: we went to see\nAnn today.", "Note : we went to see Ann today ."),
        ("- we met\n  Ann there", "- we met Ann there"),
    ],
)
def test_running_text(text, expected):
    assert cut(text) == expected


VOCABULARY = {
    "Sra.",
    "EE.",
    "UU.",
    "EE.UU.",
    "a.C.",
    "pág.",
    "no.",
    "no",
    "ella",
    "3.",
    "3",
    "v.gr.",
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("la Sra. Pérez vive en EE. UU. desde 1990.", "la Sra. Pérez vive en EE. UU. desde 1990 ."),
        (
            "Va a (EE.UU.) o EE. UU. Ella no. Pág. dos",
            "Va a -LRB- EE.UU. -RRB- o EE. UU.|Ella no .|Pág. dos",
        ),
        ("el no. cinco, v.gr. Roma, am 3. Mai", "el no. cinco , v.gr. Roma , am 3. Mai"),
        ("la Sra.\nElla y Dr. Lee", "la Sra. Ella y Dr. Lee"),
    ],
)
def test_a_vocabularys_tokens_stay_whole(text, expected):
    assert cut(text, vocabulary=VOCABULARY) == expected != cut(text)


def test_the_word_list_is_in_order():
    assert _sorted_words() == sorted(_sorted_words())

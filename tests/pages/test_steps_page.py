"""The page of steps, driven with keys and clicks."""

import pytest

from handwritten_support import GRAMMARS, PARADIGMS
from in_process import call, written

pytestmark = pytest.mark.pages
FISH, FISHING = GRAMMARS / "fish.pcfg", "people fish tanks with rods"
BOOK, BOOKING = GRAMMARS / "book.cfg", "book that flight"
BOOKED = ["S", "VP", "Verb", "book", "NP", "Det", "that", "Nominal", "Noun", "flight"]


@pytest.fixture
def steps(visit, tmp_path):
    def opened(grammar, sentences, *options, **size):
        call("parse", grammar, "--trace-to", tmp_path / "steps.html", *options, stdin=sentences)
        return visit(tmp_path / "steps.html", **size)

    return opened


def texts(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_text_contents()]


def tree(page, group="g"):
    return texts(page, f"#tree {group} > text:not(.note)")


def caption(page):
    return " | ".join(texts(page, "#caption > span"))


def press(page, key, times=1):
    for _ in range(times):
        page.keyboard.press(key)


@pytest.mark.parametrize("options", [[], ["--textbook"]])
@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_forwards_to_the_tree_and_back_through_the_same_scenes(steps, paradigm, options):
    page = steps(BOOK, BOOKING, "-p", paradigm, *options)
    scene = "() => [...document.querySelectorAll('#caption, #tree, #work')].map(e => e.innerText + e.querySelectorAll('text').length)"  # noqa: E501
    scenes = [page.evaluate(scene)]
    assert page.is_disabled("#back") and caption(page).startswith("start")
    while page.is_enabled("#next"):
        press(page, "ArrowRight")
        scenes.append(page.evaluate(scene))
    assert len(scenes) > 10 and caption(page).startswith("accept")
    assert [label for label in tree(page) if label != "S'"] == BOOKED
    for earlier in reversed(scenes[:-1]):
        press(page, "ArrowLeft")
        assert page.evaluate(scene) == earlier


@pytest.mark.parametrize("paradigm", ["top-down", "shift-reduce"])
def test_the_page_and_the_lines_show_the_same_stacks(steps, paradigm):
    options = "-p", paradigm, "--textbook"
    page = steps(BOOK, BOOKING, *options)
    for line in call("parse", BOOK, "--trace", *options, stdin=BOOKING).err.splitlines()[1:]:
        assert texts(page, ".action") == line.split()[:1]
        stack, unread = line[37:].replace("'", "").partition("(")[0].split("|")
        assert texts(page, ".stack .chip") == stack.split()
        assert texts(page, ".input .chip") == unread.split()
        press(page, "PageDown")


def test_buttons_slider_and_play(steps):
    page = steps(BOOK, BOOKING, "-p", "top-down", "--textbook")
    for button, counter in ("#next", 1), ("#last", 13), ("#back", 12), ("#first", 0):
        page.click(button)
        assert page.inner_text("#counter") == f"{counter} / 13"
    page.fill("#slider", "2")
    assert texts(page, "#grammar .current") == ["VP → Verb NP"]
    page.select_option("#pace", label="slow")
    page.click("#next")
    press(page, "Space")
    assert (page.inner_text("#play"), page.inner_text("#counter")) == ("Pause", "4 / 13")
    press(page, "Space")
    assert (page.inner_text("#play"), page.inner_text("#counter")) == ("Play", "4 / 13")
    page.select_option("#pace", label="fast")
    page.click("#play")
    page.wait_for_selector("#caption .accept")
    assert page.inner_text("#play") == "Play"


def test_a_backtrack_shows_why_and_what_it_takes_back(steps):
    page = steps(BOOK, BOOKING, "-p", "top-down", "--textbook")
    press(page, "ArrowRight", 10)
    assert caption(page).endswith("'book' does not match 'flight'")
    assert tree(page, ".undone") == ["book"]


@pytest.mark.parametrize("paradigm", ["cyk", "deductive"])
def test_choosing_an_item_lights_up_its_parts(steps, paradigm):
    page = steps(FISH, FISHING, "-p", paradigm, "--textbook")
    assert page.locator(".item:visible").count() == 0
    press(page, "End")
    assert "0.0008232" in caption(page)
    page.click(".cell:has-text('[1,3]') .item:has-text('VP')")
    assert texts(page, "#work .part0 .name, #work .part1 .name") == ["V 0.6", "NP 0.14"]
    assert texts(page, ".cell:has(.part0, .part1) > .span") == ["[1,2]", "[2,3]"]
    assert tree(page) == ["VP", "V", "fish", "NP", "N", "tanks"]
    ambiguous = ".cell:has-text('[1,5]') .item:has-text('VP 0.002352')"
    for rule in "VP → V NP PP", "VP → V NP":
        page.click(ambiguous)
        assert texts(page, "#grammar .current .rule") == [rule]


def test_choosing_earleys_item_lights_up_the_two_that_made_it(steps):
    page = steps(BOOK, BOOKING, "-p", "earley", "--textbook")
    press(page, "End")
    page.click(".item:has-text('VP → Verb NP •')")
    lit = texts(page, "#work .part0 .rule, #work .part1 .rule")
    assert lit == ["VP → Verb • NP", "NP → Det Nominal •"]


@pytest.mark.parametrize(("option", "end"), [("--probability", "0.00107016"), ("--count", ": 2")])
def test_sums_and_counts(steps, option, end):
    page = steps(FISH, FISHING, option)
    press(page, "End")
    assert caption(page).endswith(end)


@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_each_sentence_ends_with_its_outcome(steps, paradigm):
    page = steps(BOOK, f"book flight\nbook it\n{BOOKING}", "-p", paradigm)
    for number, outcome in enumerate(["No S covers", "unknown word 'it'", "accept"]):
        page.select_option("#sentences", index=number)
        press(page, "End")
        assert outcome in caption(page)


def test_a_runaway_ends_with_its_rule(steps):
    page = steps(FISH, FISHING, "-p", "top-down", "--textbook")
    press(page, "End")
    assert "left recursion of NP → NP NP" in caption(page)


@pytest.mark.parametrize("paradigm", PARADIGMS)
@pytest.mark.parametrize(
    ("name", "sentence"), [("fish-empty.cfg", "fish tanks"), ("cycle.pcfg", "a b")]
)
def test_empty_rules_and_cycles(steps, paradigm, name, sentence):
    page = steps(GRAMMARS / name, sentence, "-p", paradigm)
    page.evaluate("() => { while (now < last) goTo(now + 1); }")
    assert [word for word in tree(page, ".word") if word != "ε"] == sentence.split()


@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_words_stay_text(steps, tmp_path, paradigm):
    words = ["</script>", "<b>&amp;", "<!--", "(", "שלום"]
    grammar = written(tmp_path, "S -> " + " ".join(f"'{word}'" for word in words), "g.cfg")
    page = steps(grammar, " ".join(words), "-p", paradigm)
    press(page, "End")
    assert texts(page, "#sentence .word") == tree(page, ".word") == words


@pytest.mark.parametrize("paradigm", PARADIGMS)
@pytest.mark.parametrize(("width", "height"), [(360, 640), (1024, 768), (1920, 1080)])
def test_it_fits_a_phone_and_a_projector(steps, paradigm, width, height):
    page = steps(FISH, FISHING, "-p", paradigm, width=width, height=height)
    page.click("#last")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    for control in "#caption", "#first", "#play", "#counter":
        box = page.locator(control).bounding_box()
        assert box["x"] + box["width"] <= width and 0 <= box["y"] <= height - box["height"]
    assert page.evaluate(
        "[...document.querySelectorAll('.cell')].every(c => c.scrollWidth <= c.clientWidth)"
    )


def test_a_panel_can_be_put_away(steps):
    page = steps(FISH, FISHING)
    before = page.locator("#work").bounding_box()["width"]
    page.click("#tree-panel h2 button")
    assert page.is_hidden("#tree") and page.locator("#work").bounding_box()["width"] > before

"""The page of trees, driven with keys, clicks and drags."""

import json
from xml.etree import ElementTree

import pytest

from handwritten_support import GRAMMARS
from in_process import call, written

pytestmark = pytest.mark.pages
OWL = "(S (NP (D the) (N owl)) (VP (V hoots)))"
SUSHI = "we eat sushi with chopsticks"


@pytest.fixture
def trees(visit, tmp_path):
    def opened(text, *options, **size):
        page = call("draw", "--format", "html", *options, stdin=text).out
        return visit(written(tmp_path, page, "trees.html"), **size)

    return opened


def shown(page, group="g"):
    return page.locator(f"#picture {group} > text").all_text_contents()


def label(page, text):
    return page.locator(f"#picture g[role=button]:has(> text:text-is('{text}'))").first


def test_ten_thousand_trees_cost_only_what_is_in_sight(trees):
    lines = (
        {
            "file": f"essay{n // 100}.txt",
            "line": n % 100 + 1,
            "text": f"Owl {n}!",
            "tree": f"(S (N owl) (CD {n}))",
        }
        for n in range(10_000)
    )
    page = trees("\n".join(map(json.dumps, lines)))
    assert page.inner_text("#found") == "10,000 trees" and page.locator("*").count() < 200
    page.keyboard.press("End")
    page.keyboard.press("ArrowUp")
    assert (page.inner_text("#place"), page.inner_text("#text")) == ("essay99.txt:99", "Owl 9998!")
    assert page.is_visible(".row.chosen") and shown(page, ".word") == ["owl", "9998"]
    page.evaluate("document.getElementById('list').scrollTop = 5000 * ROW_HEIGHT")
    page.click(".row:has-text('Owl 5003!')")
    assert shown(page, ".word") == ["owl", "5003"]
    page.keyboard.press("/")
    page.keyboard.type('essay7.txt "owl 71"')
    assert page.inner_text("#found") == "10 of 10,000 trees"
    page.keyboard.press("ArrowDown")
    assert page.inner_text("#text") == "Owl 711!"
    page.fill("#search", "nowhere(")
    assert page.inner_text("#text") == "No tree matches." and not shown(page)


def test_a_label_is_found_and_lit(trees):
    page = trees(f"(S (N apple))\n{OWL}\n(S (PP (P up)))")
    page.fill("#search", "PP")
    assert page.inner_text("#found") == "1 of 3 trees" and shown(page, ".current") == ["PP"]


def test_a_phrase_folds_and_unfolds(trees):
    page = trees(OWL)
    whole = shown(page)
    label(page, "NP").click()
    assert shown(page) == ["S", "NP", "the owl", "VP", "V", "hoots"]
    label(page, "NP").press("Enter")
    assert shown(page) == whole
    label(page, "S").click()
    page.click("#unfold")
    page.click("#tags")
    assert shown(page) == ["S", "NP", "the", "owl", "VP", "hoots"]


def test_the_options_set_how_the_page_opens(trees):
    page = trees(OWL, "--triangle", "NP", "--highlight", "VP", "--no-tags", "--mono")
    assert shown(page) == ["S", "NP", "the owl", "VP", "hoots"] and shown(page, ".current") == [
        "VP"
    ]
    assert label(page, "S").locator("text").get_attribute("fill") == "#000"


def test_confidence(trees):
    page = trees(call("parse", GRAMMARS / "sushi.pcfg", "--json", stdin=SUSHI).out)
    assert shown(page, ".doubtful") == ["NP", "66%"] and page.locator(".note").count() == 1
    page.click("#confidence")
    assert page.locator(".note").count() == 3


def test_the_picture_pans_and_zooms(trees):
    page = trees(OWL)
    before = label(page, "NP").bounding_box()
    x, y = before["x"] + before["width"] / 2, before["y"] + before["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 60, y + 40)
    page.mouse.up()
    moved = label(page, "NP").bounding_box()
    assert (moved["x"] - before["x"], moved["y"] - before["y"]) == pytest.approx((60, 40), abs=2)
    assert "the" in shown(page), "a drag is no click"
    page.mouse.wheel(0, -300)
    page.wait_for_function(
        "!document.querySelector('#picture svg').style.transform.includes('(1.3)')"
    )
    zoomed = label(page, "NP").bounding_box()
    assert zoomed["width"] > 1.5 * before["width"]
    assert zoomed["x"] + zoomed["width"] / 2 == pytest.approx(x + 60, abs=3)
    page.keyboard.press("-")
    assert label(page, "NP").bounding_box()["width"] < zoomed["width"]
    page.click("#fit")
    assert label(page, "NP").bounding_box() == pytest.approx(before, abs=2)


def test_one_tree_is_saved_as_it_shows(trees):
    page = trees(f"(S a)\n{OWL}")
    page.keyboard.press("ArrowDown")
    label(page, "NP").click()
    with page.expect_download() as saving:
        page.click("#save")
    assert saving.value.suggested_filename == "tree-2.svg"
    saved = ElementTree.parse(saving.value.path())
    assert [e.text for e in saved.iter("{http://www.w3.org/2000/svg}text")] == shown(page)


def test_words_stay_text(trees):
    words = ["</script><b>", "<!--", "&amp;", "שלום", "12"]
    line = {"file": "<i>.txt", "text": " ".join(words), "tree": f"(<u> {' '.join(words)})"}
    page = trees(json.dumps(line))
    page.fill("#search", "<b>")
    assert shown(page) == ["<u>", *words] and page.text_content("#text") == line["text"]
    assert page.inner_text("#place") == "<i>.txt:1" and not page.locator("b, i, u").count()


def test_no_tree_a_failure_and_the_deepest_tree(trees):
    assert trees("").inner_text("#text") == "There are no trees."
    page = trees("(NOPARSE a b)\n(())\n" + "(X " * 9999 + "(W end)" + ")" * 9999)
    assert shown(page) == ["NOPARSE", "a", "b"]
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    assert shown(page, ".word") == ["end"]


@pytest.mark.parametrize(("width", "height"), [(360, 640), (1280, 720)])
def test_a_wide_tree_fits_the_window(trees, width, height):
    page = trees("(S " + "(N letters) " * 40 + ")", width=width, height=height)
    for part in "#search", "#picture svg", "#save":
        box = page.locator(part).bounding_box()
        assert 0 <= box["x"] <= width - box["width"] and 0 <= box["y"] <= height - box["height"]

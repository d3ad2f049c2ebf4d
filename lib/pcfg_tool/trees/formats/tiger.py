"""TIGER-XML: each sentence lists its words, and its phrases with edges to their children.

    <s><graph><terminals><t id="1" word="Hallo" pos="ITJ"/></terminals>
    <nonterminals><nt id="500" cat="S"><edge label="HD" idref="1"/></nt></nonterminals></graph></s>

Each <s> is cut out of the text and parsed alone. So memory stays constant, a bad sentence can be
skipped, files can be joined with cat, and no DTD is ever read.
"""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.parsers.expat import ErrorString

from pcfg_tool.errors import quoted
from pcfg_tool.files.decoding import CHUNK
from pcfg_tool.files.source import Source
from pcfg_tool.trees.formats.base import (
    LARGEST_TREE,
    TOO_LARGE,
    Fault,
    Found,
    Settings,
    failed,
    found,
)
from pcfg_tool.trees.formats.crossing import Node, Untangler, rooted
from pcfg_tool.trees.sentences import atom

_MARKS = r"(<!--|-->|<s(?=[\s>])|</s\s*>|</?corpus\b|<graph\b)"
_UNENDED = "the sentence that starts here has no </s>"
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """The trees under ROOT, with each phrase's edge label as its function tag."""
    untangler = Untangler(source)
    parts: list[str] = []
    start = size = corpus = 0

    def brackets() -> str:
        return untangler.brackets(rooted(_nodes(_element("".join(parts), start))), start)

    for number, piece in _pieces(source):
        if piece == "<s":
            if start:
                yield failed(source, start, _UNENDED)
            parts, start, size = [], number, 0
        if start:
            parts.append(piece)
            if (size := size + len(piece)) > LARGEST_TREE:
                yield failed(source, start, TOO_LARGE)
                start = 0
            elif re.fullmatch(r"</s\s*>", piece):
                yield found(source, start, brackets)
                start = 0
        elif piece == "<graph":
            yield failed(source, number, "this <graph> stands in no sentence <s>")
        elif piece in ("<corpus", "</corpus"):
            corpus = number if piece == "<corpus" else 0
    if start or corpus:
        cause = "the <corpus> that starts here never ends; is the file cut short?"
        yield failed(source, start or corpus, _UNENDED if start else cause)


def _pieces(source: Source) -> Iterator[tuple[int, str]]:
    """The marks and the texts between them, with their lines. A comment leaves its line breaks."""
    number, held, is_comment = 1, "", False
    for block, is_cut in source.blocks(CHUNK):
        text = held + block.decode()
        end = (is_cut and text.rfind(">") + 1) or len(text)
        text, held = text[:end], text[end:]
        for piece in re.split(_MARKS, text):
            is_comment |= piece == "<!--"
            breaks = piece.count("\n")
            yield number, "\n" * breaks if is_comment else piece
            number, is_comment = number + breaks, is_comment and piece != "-->"


def _element(text: str, line: int) -> ElementTree.Element:
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        cause = f"this is not sound XML: {ErrorString(error.code)}"
        if "entity" in cause:
            cause += "; those of a DTD are not expanded, so write the character itself"
        raise Fault(cause, line + error.position[0] - 1) from None


def _nodes(sentence: ElementTree.Element) -> list[Node]:
    nodes: dict[str, Node] = {}
    for position, item in enumerate([*sentence.iter("t"), *sentence.iter("nt")]):
        if (name := _name(item)) in nodes:
            raise Fault(f"two nodes of this sentence have the id {quoted(name)}")
        if item.tag == "nt":
            nodes[name] = Node(_value(item, "cat"))
        else:
            tag = _value(item, "pos", "tag", "pt", "cat")
            nodes[name] = Node(tag, "", _value(item, "word", "form"), position)
    for phrase in sentence.iter("nt"):
        for edge in phrase.findall("edge"):
            child = nodes.get(name := edge.get("idref", ""))
            if child is None or child.parent:
                cause = "has two parents" if child else "is not in this sentence"
                raise Fault(f"an edge leads to {quoted(name)}, which {cause}")
            child.edge = atom(edge.get("label") or "--")
            nodes[_name(phrase)].adopt(child)
    return list(nodes.values())


def _name(item: ElementTree.Element) -> str:
    return item.get("id") or item.get(_XML_ID) or ""


def _value(item: ElementTree.Element, *names: str) -> str:
    if value := next(filter(None, map(item.get, names)), None):
        return atom(value)
    raise Fault(f"the <{item.tag}> {quoted(_name(item))} has no {names[0]}")

"""XML from strangers: nothing in it is fetched or expanded, and its size and depth are bounded."""

import re
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from pumplab.calc.record.values import refusal, shown
from pumplab.files.limits import MEGABYTE

MAX_BYTES = 10 * MEGABYTE
MAX_DEPTH = 64
MAX_ELEMENTS = 100_000
MAX_ATTRIBUTES = 200_000

_XINCLUDE = "http://www.w3.org/2001/XInclude"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
_BY_FIRST_BYTES = {
    b"\xff\xfe\0\0": "utf-32",
    b"\0\0\xfe\xff": "utf-32",
    b"\xef\xbb\xbf": "utf-8-sig",
    b"\xff\xfe": "utf-16",
    b"\xfe\xff": "utf-16",
    b"<\0": "utf-16-le",
    b"\0<": "utf-16-be",
}
_CHARACTER_SETS = re.compile(r"utf-?8|(us-)?ascii|iso-8859-\d+|latin-?1|(windows-|cp)\d+|gb\w+|big5|koi8-r|shift_jis")


def parse_xml(data: bytes) -> tuple[Element, str]:
    """The tree, whose tags are local names, and the namespace of its root."""
    if len(data) > MAX_BYTES:
        raise refusal("dcc.xml.too_large", limit=MAX_BYTES // MEGABYTE)
    if not (text := _decoded(data).lstrip()).startswith("<"):
        raise refusal("dcc.xml.not_xml" if text else "dcc.xml.empty")
    tree = _Tree()
    # Without namespace processing, which would copy a long namespace into every name that uses it.
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype  # Entities can be declared nowhere else.
    parser.StartElementHandler, parser.EndElementHandler = tree.start, tree.end
    parser.CharacterDataHandler = tree.builder.data
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise refusal("dcc.xml.malformed", line=error.lineno, column=error.offset + 1, cause=cause) from None
    return tree.builder.close(), tree.namespace


def text_of(element: Element | None) -> str:
    """On one line, without what cannot be printed."""
    words = "" if element is None else " ".join((element.text or "").split())
    return words if words.isprintable() else "".join(filter(str.isprintable, words))


def _decoded(data: bytes) -> str:
    encoding = next((name for start, name in _BY_FIRST_BYTES.items() if data.startswith(start)), None)
    if encoding is None:
        declared = found[1].decode().lower() if (found := _DECLARED.match(data)) else ""
        encoding = declared if _CHARACTER_SETS.fullmatch(declared) else "utf-8"
    try:
        return data.decode("gb18030" if encoding.startswith("gb") else encoding)
    except (UnicodeError, LookupError):
        if not data.lstrip().startswith((b"<", *_BY_FIRST_BYTES)):
            raise refusal("dcc.xml.not_xml") from None
        raise refusal("dcc.xml.encoding", encoding=shown(encoding)) from None


def _refuse_doctype(*_: object) -> NoReturn:
    raise refusal("dcc.xml.doctype")


class _Tree:
    def __init__(self) -> None:
        self.builder = TreeBuilder()
        self.namespace = ""
        self._may_include = False
        self._depth = self._elements = self._attributes = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        prefix, _, tag = name.rpartition(":")
        if not self._elements:
            self.namespace = attributes.get(f"xmlns:{prefix}" if prefix else "xmlns", "")
        self._may_include = self._may_include or _XINCLUDE in attributes.values()
        self._depth += 1
        self._elements += 1
        self._attributes += len(attributes)
        if tag == "include" and self._may_include:
            raise refusal("dcc.xml.include")
        if self._depth > MAX_DEPTH:
            raise refusal("dcc.xml.too_deep", limit=MAX_DEPTH)
        if self._elements > MAX_ELEMENTS or self._attributes > MAX_ATTRIBUTES:
            raise refusal("dcc.xml.too_many", elements=MAX_ELEMENTS, attributes=MAX_ATTRIBUTES)
        self.builder.start(tag, attributes)

    def end(self, name: str) -> None:
        self._depth -= 1
        self.builder.end(name.rpartition(":")[2])

"""Measures and wraps text without a font, closely enough to lay out a chart or a table."""

import re
import unicodedata

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]")
_WIDE = "\u2e80-\u9fff\uac00-\ud7af\uf900-\ufaff\uff00-\uffef"
_PIECES = re.compile(f"[{_WIDE}] *|[^ {_WIDE}]+ *")
_EMS = {
    **dict.fromkeys(" \N{NO-BREAK SPACE}.,:;'|!·ijlI()[]-", 0.3),
    **dict.fromkeys("frt/°⁻¹²³", 0.4),
    **dict.fromkeys("mwMW%жмфшщыюЖМФШЩЫЮ", 0.88),
    **dict.fromkeys("—№≤≥√±→", 1.0),
}


def printable(text: str) -> str:
    """The text with a space for each control character, which has no glyph and is illegal in XML."""
    return _CONTROLS.sub(" ", text)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def width(text: str) -> float:
    """The approximate width of one line in Noto Sans, in ems."""
    return sum(_EMS.get(character) or _width_by_class(character) for character in text)


def _width_by_class(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.68 if character.isupper() else 0.58


def pieces(text: str) -> list[str]:
    """The parts between which a line may break: words, and single Chinese characters."""
    return _PIECES.findall(" ".join(filter(None, re.split(r"[ \t\n]", printable(text)))))


def wrap(text: str, ems: float, most_lines: int) -> list[str]:
    """Lines no wider than `ems`. What does not fit gives way to an ellipsis."""
    lines = [""]
    for piece in pieces(text):
        for part in piece if width(piece.rstrip()) > ems else [piece]:
            if lines[-1] and width((lines[-1] + part).rstrip()) > ems:
                if len(lines) == most_lines:
                    return [*(line.rstrip() for line in lines[:-1]), lines[-1].rstrip()[:-1] + "…"]
                lines.append("")
            lines[-1] += part
    return [line.strip() for line in lines]

"""Recognises a stranger's file by its hash. It is never parsed or kept, so what it holds cannot matter."""

import hashlib

_END = b"%%EOF\n"
_MOST_ENDS = 16


class Hashes:
    """Of a file that arrives in parts: the whole, and each beginning that ends as a PDF does."""

    def __init__(self) -> None:
        self._hash = hashlib.sha256()
        self._head = self._tail = b""
        self.beginnings: list[str] = []

    def add(self, part: bytes) -> None:
        self._head += part[: 5 - len(self._head)]
        window, done = self._tail + part, len(self._tail)
        found = window.find(_END)
        while found >= 0 and len(self.beginnings) < _MOST_ENDS:
            self._hash.update(window[done : found + len(_END)])
            self.beginnings.append(self._hash.hexdigest())
            done = found + len(_END)
            found = window.find(_END, done)
        self._hash.update(window[done:])
        self._tail = window[1 - len(_END) :]

    @property
    def whole(self) -> str:
        return self._hash.hexdigest()

    @property
    def is_pdf(self) -> bool:
        return self._head == b"%PDF-"

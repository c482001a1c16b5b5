"""Clauses as people type them, put as checks name them, so that an agreed deviation finds its check."""

import re
import unicodedata

from pumplab.platform.errors import bad_field

_STANDARDS = {"7784": "GB/T 7784", "7782": "GB/T 7782", "8126.2": "JB/T 8126.2", "17335": "GOST 17335"}
_CLAUSE = re.compile(
    r"(?:GB/?T|JB/?T|GOST|ГОСТ)\s*(7784|7782|8126\.2|17335)(?:[-–—]\d{2,4})?[\s,]+(?:п\.\s*)?((?:[A-D]\.)?\d[\d.]*\w?)",
    re.IGNORECASE,
)


def checked_clause(text: str, field: str) -> str:
    """
    >>> checked_clause("ГОСТ 17335-79, п. 2.4.1.1.", "clause")
    'GOST 17335 2.4.1.1'
    """
    if not (found := _CLAUSE.fullmatch(unicodedata.normalize("NFKC", text).strip())):
        raise bad_field(field, "plan.not_a_clause")
    return f"{_STANDARDS[found[1]]} {found[2].rstrip('.').capitalize()}"

"""The garbage collector's pace in the server's processes."""

import gc


def collect_less_often() -> None:
    """At Python's own pace, walking the libraries' long-lived objects takes a seventh of the processor time."""
    gc.set_threshold(30_000, 10, 10)

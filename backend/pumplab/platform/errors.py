"""Refusals that services raise. `server.errors` turns them, and `InputError`, into HTTP."""

from pumplab.calc.messages import InputError, Message, Problem, Value


class RefusalError(Exception):
    """A request that is well formed but cannot be met. Each message is one reason."""

    def __init__(self, *reasons: Message | str) -> None:
        self.reasons = [Message(reason) if isinstance(reason, str) else reason for reason in reasons]
        super().__init__(*self.reasons)


class UnauthenticatedError(RefusalError):
    pass


class ForbiddenError(RefusalError):
    pass


class NotFoundError(RefusalError):
    def __init__(self, reason: str = "error.not_found") -> None:
        super().__init__(reason)


class ConflictError(RefusalError):
    """The item's present state does not allow this."""


class OutdatedError(ConflictError):
    """The writer had not seen the item's latest version."""

    def __init__(self) -> None:
        super().__init__("error.outdated")


class ThrottledError(RefusalError):
    pass


def bad_field(field: str, code: str, /, **values: Value) -> InputError:
    return InputError(Problem(Message(code, values), field))

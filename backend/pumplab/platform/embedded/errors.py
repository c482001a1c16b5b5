"""The one error that starting or reaching a laboratory raises."""

from pumplab.calc.messages import Message, Value
from pumplab.platform.languages import say


class LaunchError(Exception):
    """`code` names an entry of `locales/running.toml`."""

    def __init__(self, code: str, /, **values: Value) -> None:
        self.message = Message(f"running.{code}", values)
        super().__init__(say(self.message))

    @staticmethod
    def of(error: "LaunchError | OSError") -> "LaunchError":
        return error if isinstance(error, LaunchError) else LaunchError("system_error", cause=str(error))

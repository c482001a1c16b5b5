"""The demonstration's people at work, one sealed action at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Concatenate, ParamSpec, TypeVar

from pumplab.platform.outbox import run_here
from pumplab.platform.work import Actor, Work
from pumplab.reports.tasks import ISSUE
from pumplab.server.jobs import HANDLERS

P = ParamSpec("P")
R = TypeVar("R")

# Reports are left to their worker, which draws them while the rest is filled in.
_AT_ONCE = {name: handler for name, handler in HANDLERS.items() if name != ISSUE.name}


@dataclass(frozen=True)
class Person:
    system: Work
    actor: Actor

    def does(self, service: Callable[Concatenate[Work, P], R], /, *args: P.args, **kwargs: P.kwargs) -> R:
        """Calls a service as this person, then evaluates as a worker would."""
        result = service(Work(self.system.db, self.actor), *args, **kwargs)
        self.system.seal()
        run_here(self.system, _AT_ONCE)
        return result


@dataclass(frozen=True)
class Cast:
    manager: Person
    engineer: Person
    reviewer: Person
    customers: dict[str, int]
    password: str

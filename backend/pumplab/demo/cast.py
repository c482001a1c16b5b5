"""The demonstration's people at work, one sealed action at a time within a single transaction."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Concatenate, ParamSpec, TypeVar

from pumplab.platform.outbox import run_here
from pumplab.platform.work import Actor, Work
from pumplab.server.jobs import HANDLERS

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Person:
    system: Work
    actor: Actor

    def does(self, service: Callable[Concatenate[Work, P], R], /, *args: P.args, **kwargs: P.kwargs) -> R:
        """Calls a service as this person, then does what a worker would."""
        result = service(Work(self.system.db, self.actor), *args, **kwargs)
        self.system.seal()
        run_here(self.system, HANDLERS)
        return result


@dataclass(frozen=True)
class Cast:
    manager: Person
    engineer: Person
    reviewer: Person
    customers: dict[str, int]
    password: str

"""What a scenario is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Channel:
    """An instrument on the scenario's bench, with one certificate."""

    column: str
    tag: str
    name: str
    uncertainty: str
    range: tuple[str, str] | None = None
    accuracy_class: float | None = None
    resolution: str | None = None
    days_left: int = 200
    also_serves: Sequence[str] = ()
    registered: bool = False
    """`demo.metrology` has entered it already, with its history."""


@dataclass(frozen=True)
class Model:
    name: str
    ratings: Mapping[str, Any]
    acceptance: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Run:
    """A test, taken as far as `until`. Without rows it stays planned. Its checklist is answered "yes" throughout."""

    procedure: str
    units: Mapping[str, str] = field(default_factory=dict)
    rows: Sequence[Mapping[str, Any]] = ()
    until: Literal["running", "submitted", "returned", "approved"] = "approved"
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    comment: str = ""
    """The reviewer's."""
    deviation: tuple[str, str] | None = None
    """A clause and a reason. The manager agrees to it if the test goes on to be approved."""


@dataclass(frozen=True)
class Job:
    """A pump and its tests."""

    model: Model
    serial: str
    customer: str
    runs: Sequence[Run]
    days_ago: int = 3
    report: Literal["en", "zh", "ru"] | None = None
    """The language of its signed report, if it has one."""


@dataclass(frozen=True)
class Scenario:
    bench: str
    location: str
    description: str
    rig: Mapping[str, Any]
    liquid: Mapping[str, Any]
    channels: Sequence[Channel]
    jobs: Sequence[Job]
    passport: Mapping[str, str] = field(default_factory=dict)

"""The tests of each kind of inspection, the order among them, and the bench that they need."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pumplab.calc import settings as s
from pumplab.calc.catalogue import procedure

Need = Literal["required", "by_agreement", "omitted"]
_MARKS: dict[str, Need] = {"√": "required", "○": "by_agreement", "×": "omitted"}


@dataclass(frozen=True)
class Template:
    """Its words are at `programme.inspection.ID`."""

    id: str
    standard: str
    source: str | None
    """The table that it copies. None if the choice of tests is Pumplab's own."""
    items: Mapping[str, Need]

    @property
    def family(self) -> str:
        return self.id.partition(".")[0]

    @property
    def inspection(self) -> str:
        return self.id.partition(".")[2]

    @property
    def grade(self) -> str:
        """The least that GB/T 7784 4.1.1 and GB/T 7782 6.7.3 allow."""
        return "1" if self.inspection in ("type", "sampling") else "2"


def _table(family: str, standard: str, source: str | None, kinds: str, **rows: str) -> list[Template]:
    return [
        Template(
            f"{family}.{kind}",
            standard,
            source,
            {f"{family}.{name}": _MARKS[marks[column]] for name, marks in rows.items()},
        )
        for column, kind in enumerate(kinds.split())
    ]


_ALL = (
    *_table(
        "gbt7784",
        "GB/T 7784-2018",
        "GB/T 7784 4.1",
        "type delivery",
        trial_run="√√",
        load_run="√×",
        endurance="√×",
        performance="√√",
        regulation="○×",
        cavitation="√○",
        relief="√○",
        noise="√○",
        vibration="√○",
        rated_point="×○",
    ),
    *_table(
        "gbt7782",
        "GB/T 7782-2020",
        "GB/T 7782 6.7.2",
        "type sampling delivery",
        no_load="√√√",
        loading="√√√",
        endurance="√××",
        relief="√√√",
        performance="√√×",
        rated_point="××√",
        accuracy="√√√",
        cavitation="√○×",
        noise="√√×",
        vibration="√√×",
        overpressure="○○○",
        special="○○○",
        cleanliness="√√×",
    ),
    *_table(
        "jbt8126",
        "JB/T 8126.2-2010",
        "JB/T 8126.2 5",
        "type delivery",
        seal="×√",
        rotation="×√",
        performance="√×",
        cavitation="√×",
        reliability="√×",
    ),
    # Appendix 1a is not at hand. Certification follows 1.1: safety, noise, vibration and outer leakage.
    *_table(
        "gost17335",
        "GOST 17335-79",
        None,
        "preliminary acceptance delivery periodic qualification type reliability certification",
        inspection="√√√√√√√√",
        safety="√√○√√√×√",
        run_in="√√√√√√√○",
        protection="○○○○○○×○",
        rated_point="××√×××√○",
        performance="√√×√√√×○",
        regulation="○○×○○○××",
        cavitation="√√×√√○××",
        self_priming="○○×○○○××",
        priming_time="○○○○○○××",
        leakage="√√√√√√×√",
        noise="√√×√√○×√",
        vibration="√√×√√○×√",
        mass="√√×√√○××",
        reliability="○√××○○√×",
        maintainability="○√××○×××",
        additional="○○×○○○×○",
    ),
    *_table("centrifugal", "", None, "agreed", performance="√", cavitation="○"),
)
TEMPLATES: Mapping[str, Template] = {template.id: template for template in _ALL}

_AFTER: Mapping[str, Mapping[str, str]] = {
    "gbt7784.load_run": {"gbt7784.trial_run": "GB/T 7784 4.6.3"},
    "gbt7784.endurance": {"gbt7784.trial_run": "GB/T 7784 4.6.2.1"},
    "gbt7782.endurance": dict.fromkeys(("gbt7782.no_load", "gbt7782.loading"), "GB/T 7784 4.6.2.1"),
}


def applies(procedure_id: str, pump_kind: str | None) -> bool:
    """GB/T 7782 6.2.4 tests the relief valve of diaphragm pumps only."""
    return (procedure_id, pump_kind) != ("gbt7782.relief", "plunger")


def needs_limits(procedure_id: str) -> bool:
    """Whether a result without limits leaves the pump unjudged. Regulation curves only inform."""
    return not procedure_id.endswith(".regulation")


def prerequisites(procedure_id: str, pump_kind: str | None) -> Mapping[str, str]:
    """The procedures that must have been passed first, each with the clause that says so."""
    if procedure_id == "gbt7782.performance" and pump_kind != "plunger":
        return dict.fromkeys(("gbt7782.loading", "gbt7782.relief"), "GB/T 7782 6.2.2.2")
    if procedure_id.startswith("gost17335.") and procedure_id != "gost17335.inspection":
        return {"gost17335.inspection": "GOST 17335 1.2"}
    return _AFTER.get(procedure_id, {})


def fixed_options(template: Template, procedure_id: str) -> dict[str, Any]:
    """The record's `options` that follow from the kind of inspection (GB/T 7784 4.1.1, GB/T 7782 6.7.3)."""
    declared, options = procedure(procedure_id).settings, {}
    kind = "periodic" if template.inspection == "sampling" else template.inspection
    if s.TEST_KIND in declared and kind in s.TEST_KIND.choices:
        options["test_kind"] = kind
    if s.GRADE in declared and template.grade == "1":
        options["grade"] = "1"
    return options


def bench_level(template: Template, procedure_id: str) -> str | None:
    """The id of the `capability.Level` that the bench must reach, or None if the test rests on no such limits."""
    declared = procedure(procedure_id).settings
    if procedure_id in ("jbt8126.performance", "jbt8126.cavitation"):
        return "jbt8126.performance"
    if template.family == "gost17335" and s.TEST_KIND in declared:
        own = template.inspection in ("delivery", "reliability")
        return template.id if own else f"{template.family}.acceptance"
    if s.GRADE in declared:
        return f"gbt7784.grade_{template.grade}"
    return None

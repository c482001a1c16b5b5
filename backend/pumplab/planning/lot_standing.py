"""What the tests of a lot's sample say so far."""

from dataclasses import dataclass
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from pumplab.calc.inspection.conclusion import Conclusion
from pumplab.calc.inspection.sampling import Method, draw
from pumplab.planning.models import Draw, Lot, LotDecision, LotMember
from pumplab.planning.standing import PlanStanding, PumpStanding, standings_of
from pumplab.platform.work import Work
from pumplab.testing.models import State, Test
from pumplab.testing.workflow import UNFINISHED

TABLE_10, MONTHLY, PERIODIC, TYPE = "gbt7782.sampling", "gost17335.delivery", "gost17335.periodic", "gost17335.type"
SCHEMES = (TABLE_10, MONTHLY, PERIODIC, TYPE)

Outcome = Literal["testing", "double", "inspect_rest", "accepted", "sorted", "rejected", "cancelled"]
"""`double` and `inspect_rest` call for more pumps. `sorted` is accepted but for the pumps that stand failed."""
Finding = Literal["conforming", "nonconforming", "open"]


@dataclass(frozen=True)
class Sampled:
    member: LotMember
    stage: int
    plan: PlanStanding | None
    pump: PumpStanding

    @property
    def tests(self) -> list[Test]:
        """Every attempt under the lot's programme, and whatever else stands for the pump."""
        own = [each.test for one in self.plan.items for each in one.attempts] if self.plan else []
        return [*own, *(one.test for one in self.pump.items if one.test not in own), *self.pump.others]

    @property
    def finding(self) -> Finding:
        """A pump that failed and was repaired still counts against the lot."""
        failures = [test for test in self.tests if test.verdict == "fail" and test.id not in self.pump.doubts]
        if any(test.state == State.APPROVED for test in failures):
            return "nonconforming"
        return "conforming" if self.conclusion == "pass" else "open"

    @property
    def conclusion(self) -> Conclusion:
        """A failure that is not yet approved, or is reopened, keeps the pump open, in whichever of its tests."""
        if self.pump.conclusion == "fail":
            return "fail"
        pending = any(test.state in UNFINISHED and test.verdict == "fail" for test in self.tests)
        reopened = any(test.state in UNFINISHED and test.id in self.pump.superseded for test in self.tests)
        doubted = any(status == "in_doubt" for status in self.pump.statuses)
        return self.plan.conclusion if self.plan and not (pending or reopened or doubted) else "incomplete"


@dataclass(frozen=True)
class LotStanding:
    lot: Lot
    members: list[LotMember]
    draws: list[Draw]
    sample: list[Sampled]
    decision: LotDecision | None

    @property
    def nonconforming(self) -> list[Sampled]:
        return [one for one in self.sample if one.finding == "nonconforming"]

    @property
    def undrawn(self) -> list[LotMember]:
        drawn = {serial for one in self.draws for serial in one.serials}
        return [member for member in self.members if member.serial not in drawn]

    @property
    def following(self) -> list[LotMember]:
        """The pumps made after the first that failed, and not yet taken (GOST 17335 1.4.3)."""
        first = min((one.member.position for one in self.nonconforming), default=len(self.members))
        return [member for member in self.undrawn if member.position > first]

    @property
    def aborted_failures(self) -> list[str]:
        """The numbers of the tests that were aborted while they showed a failure."""
        tests = [test for one in self.sample for test in one.tests]
        return [test.number for test in tests if (test.state, test.verdict) == (State.ABORTED, "fail")]

    @property
    def outcome(self) -> Outcome:
        if self.decision and self.decision.decision == "cancelled":
            return "cancelled"
        if self.lot.scheme == MONTHLY:
            return self._of_a_month()
        last = [one.finding for one in self.sample if one.stage == len(self.draws)]
        if last.count("nonconforming") > self.lot.accept_at:
            return "double" if self.lot.scheme != TABLE_10 and len(self.draws) == 1 else "rejected"
        return "testing" if "open" in last else "accepted"

    def _of_a_month(self) -> Outcome:
        if self.following:
            return "inspect_rest"
        conclusions = {one.conclusion for one in self.sample}
        if not conclusions.issubset(("pass", "fail")):
            return "testing"
        return "accepted" if conclusions == {"pass"} else "sorted" if "pass" in conclusions else "rejected"

    def reproduces(self, recorded: Draw) -> bool:
        """Whether the recorded seed gives the recorded pumps again."""
        if recorded.method == "all":
            return True
        method: Method = "even" if recorded.method == "even" else "random"
        earlier = {serial for one in self.draws if one.stage < recorded.stage for serial in one.serials}
        members = self.members[: self.lot.lot_size] if recorded.stage == 1 else self.members
        serials = [member.serial for member in members if member.serial not in earlier]
        return draw(serials, len(recorded.serials), recorded.seed, method) == recorded.serials


def standing_of_lot(work: Work, lot: Lot) -> LotStanding:
    query = select(LotMember).where(LotMember.lot_id == lot.id).order_by(LotMember.position)
    members = list(work.db.scalars(query.options(selectinload(LotMember.pump))))
    draws = list(work.db.scalars(select(Draw).where(Draw.lot_id == lot.id).order_by(Draw.stage)))
    stages = {serial: one.stage for one in draws for serial in one.serials}
    asked = [member for member in members if member.serial in stages or lot.scheme == MONTHLY]
    standings = standings_of(work, [member.pump_id for member in asked])
    sample = []
    for member in asked:
        standing = standings[member.pump_id]
        plan = next((one for one in standing.plans if one.programme.id == lot.programme_id), None)
        found = Sampled(member, stages.get(member.serial, 0), plan, standing)
        # Of a month's output, a pump that was tested beyond the sample counts if it failed.
        if found.stage or found.finding == "nonconforming":
            sample.append(found)
    decision = work.db.scalar(select(LotDecision).where(LotDecision.lot_id == lot.id))
    return LotStanding(lot, members, draws, sample, decision)

"""Puts a simulated pump on four of the demonstration's benches, each with a test that waits to be run."""

from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import select

from pumplab.accounts.models import User
from pumplab.accounts.service import laboratory
from pumplab.agent.drivers.simulator.pumps import PUMPS, Knobs, PumpName
from pumplab.benches.models import Bench
from pumplab.calc.catalogue import procedure
from pumplab.capture.simulator import simulate
from pumplab.demo.cast import Person
from pumplab.platform.embedded.disk import private_folder, write_private
from pumplab.platform.errors import RefusalError
from pumplab.platform.work import Work, transaction
from pumplab.pumps.models import Pump
from pumplab.pumps.schemas import PumpIn
from pumplab.pumps.service import create_pump
from pumplab.telemetry.channels import channels_of, declare_channel, numeric_columns
from pumplab.telemetry.models import Simulation
from pumplab.telemetry.schemas import ChannelIn
from pumplab.telemetry.tokens import issue_token, sender_of
from pumplab.testing.schemas import TestEdit, TestIn
from pumplab.testing.service import open_test, update_test


@dataclass(frozen=True)
class Stand:
    pump: PumpName
    bench: str
    like: str
    """A pump of the same model and customer."""
    serial: str
    procedure: str
    test_kind: str | None = None


STANDS = (
    Stand("gear", "O1 Oil bench", "G-1187", "SIM-GEAR", "gost17335.performance", "acceptance"),
    Stand("plunger", "R1 High-pressure bench", "R-2041", "SIM-PLUNGER", "gbt7784.performance", "delivery"),
    Stand("metering", "M1 Metering bench", "M-2041", "SIM-METERING", "gbt7782.performance", "delivery"),
    Stand("centrifugal", "W1 Water loop", "CP-26-0411", "SIM-CENTRIFUGAL", "centrifugal.performance"),
)


def connect(folder: Path) -> None:
    """Leaves in `folder` a valid token for each pump's agent. It may be run again at every start."""
    private_folder(folder)
    with transaction() as work:
        benches = {
            held.get("pump"): bench for bench, held in work.db.execute(select(Simulation.bench_id, Simulation.settings))
        }
        for stand in STANDS:
            if stand.pump not in benches and (bench_id := _set_up(work, stand)):
                benches[stand.pump] = bench_id
        for stand in STANDS:
            path, bench_id = folder / f"{stand.pump}.token", benches.get(stand.pump)
            if bench_id:
                _declare_the_rest(work, bench_id, stand.pump)
            if bench_id and _bench_of(path) != bench_id:
                write_private(path, issue_token(work, bench_id, "Simulator")[1])
                work.seal()


def _declare_the_rest(work: Work, bench_id: int, pump: PumpName) -> None:
    """What the simulator sends without an instrument, such as a metering pump's stroke."""
    for name in PUMPS[pump].units.keys() - channels_of(work, bench_id).keys():
        declare_channel(work, bench_id, ChannelIn(name=name, unit=PUMPS[pump].units[name]))
        work.seal()


def _bench_of(token: Path) -> int | None:
    try:
        return sender_of(token.read_text()).bench_id
    except (OSError, RefusalError):
        return None


def _set_up(work: Work, stand: Stand) -> int | None:
    bench = work.db.scalar(select(Bench).where(Bench.name == stand.bench))
    like = work.db.scalars(select(Pump).where(Pump.serial == stand.like)).first()
    if bench is None or like is None:
        return None
    manager, engineer = (
        Person(work, work.db.scalars(select(User).where(User.email == f"{login}@demo.example")).one().actor)
        for login in ("manager", "engineer")
    )
    arrival = {"received_on": laboratory(work).today(), "condition": "Simulated, for a live test"}
    form = PumpIn.model_validate(
        {"serial": stand.serial, "model_id": like.model_id, "customer_id": like.customer_id, **arrival}
    )
    opening = TestIn(
        pump_id=manager.does(create_pump, form).id,
        procedure=stand.procedure,
        bench_id=bench.id,
        engineer_id=engineer.actor.id,
        settings={"options": {"test_kind": stand.test_kind}} if stand.test_kind else {},
    )
    test = manager.does(open_test, opening)
    if answers := {item.id: True for item in procedure(stand.procedure).checklist}:
        engineer.does(update_test, test.id, TestEdit(version=test.version, checklist=answers))
    for name in bench.channels.keys() - PUMPS[stand.pump].units.keys():
        by_eye = ChannelIn(name=name, unit=numeric_columns()[name].unit, shown_live=False)
        declare_channel(Work(work.db, engineer.actor), bench.id, by_eye)
    work.seal()
    simulate(work, bench.id, stand.pump, Knobs(load=88 if stand.pump != "centrifugal" else 50), test.id)
    return bench.id

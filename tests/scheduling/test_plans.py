"""Planning an order. Expected times are worked out by hand from the programme's durations."""

from pumplab.planning.plans import apply_programme
from pumplab.planning.programmes import create_programme, take_step, template_form
from pumplab.planning.schemas import PlansIn, ProgrammeStep
from pumplab.platform.work import Actor, Role, transaction
from tests.support.calendar import Week, another_bench, notices
from tests.support.laboratory import refusal


def order_of(lab, week, count, model=None, template="centrifugal.agreed"):
    """Due on the week's Monday."""
    form = {"customer_id": lab.customer.user["customer_id"]}
    order = lab.manager.ok("POST", "/orders", form | {"due_on": str(week.monday)})
    form |= {"order_id": order["id"], "model_id": (model or lab.model)["id"], "received_on": str(lab.today)}
    pumps = [lab.manager.ok("POST", "/pumps", form | {"serial": f"P-{n}"})["id"] for n in range(count)]
    with transaction(Actor(lab.manager.user["id"], "Manager", frozenset({Role.MANAGER}))) as work:
        programme = create_programme(work, template_form(template))
        take_step(work, programme.id, ProgrammeStep(version=programme.version, verb="approve"))
        apply_programme(work, PlansIn(pump_ids=pumps, programme_id=programme.id, bench_id=lab.bench["id"]))
    return f"/orders/{order['id']}/schedule"


def slots_of(plan):
    return {"slots": [line["slot"] for line in plan["lines"] if line["status"] in ("new", "moved")]}


def test_an_order_is_planned_changed_accepted_and_planned_again(lab):
    week, other = Week(lab), another_bench(lab, "Other")
    another_bench(lab, "Small", passport={"most_flow": "10 m3/h"})
    path = order_of(lab, week, 3)

    def propose(**asked):
        return lab.manager.ok("POST", f"{path}/proposal", {"not_before": week.at(0, "14:00")} | asked)

    def places(plan):
        return [(line["bench"]["label"], *week.span(line["slot"])) for line in plan["lines"]]

    plan = propose()
    assert places(plan) == [
        ("Bench", 0, "14:00", 0, "15:30"),
        ("Other", 0, "14:00", 0, "15:30"),
        ("Bench", 0, "15:30", 0, "17:00"),
    ]
    assert (plan["due_holds"], lab.manager.read("/bookings")["items"]) == (True, [])
    first = plan["lines"][0]["test"]["id"]
    changed = propose(wishes=[{"test_id": first, "bench_id": other["id"], "minutes": 240}])
    assert places(changed)[0] == ("Other", 0, "14:00", 1, "09:00")
    assert (changed["due_holds"], [line["late"] for line in changed["lines"]]) == (False, [True, False, False])

    meanwhile = week.booked(0, "16:45", "17:00")
    assert refusal(lab.manager.post(path, json=slots_of(plan))) == (409, "scheduling.plan.refused")
    assert len(lab.manager.read("/bookings")["items"]) == 1, "all or nothing"
    lab.manager.delete(f"/bookings/{meanwhile['id']}", params={"version": 1})
    assert [one["findings"] for one in lab.manager.ok("POST", path, slots_of(plan))] == [[], [], []]
    assert lab.manager.post(path, json=slots_of(plan)).status_code == 409, "a second click books nothing twice"
    assert lab.manager.read("/calendar/unbooked")["items"] == []
    assert [notices(one)[0][-12:] for one in (lab.engineer, lab.reviewer)] == ["bookings: 1.", "bookings: 2."]

    lab.engineer.ok("POST", "/downtimes", {"bench_id": other["id"], "starts_at": week.at(0, "08:00"), "reason": "Leak"})
    again = propose()
    assert [line["status"] for line in again["lines"]] == ["kept", "moved", "kept"]
    assert places(again)[1] == ("Bench", 1, "08:00", 1, "09:30")
    afresh = propose(afresh=True)
    assert [place[1:3] for place in places(afresh)] == [(0, "14:00"), (0, "15:30"), (1, "08:00")]
    lab.manager.ok("POST", path, slots_of(afresh))
    assert refusal(lab.manager.post(path, json=slots_of(again))) == (409, "error.outdated")
    assert lab.manager.read("/bookings", unsound=True)["items"] == []

    beyond = propose(afresh=True, not_before=week.at(120, "08:00"))
    calibration, leak, too_small = beyond["lines"][0]["reasons"]
    assert "is calibrated only until" in calibration
    assert leak.startswith("Other has no slot in time: it is down")
    assert too_small.startswith("Small is not capable of this test: Rated flow")
    assert (beyond["due_holds"], beyond["ends_at"]) == (False, None)


def test_prerequisites_come_first_and_an_endurance_run_goes_on_unattended(lab):
    week = Week(lab)
    model = lab.manager.ok("POST", "/pump-models", {"name": "Triplex", "ratings": {"kind": "plunger"}})
    path = order_of(lab, week, 1, model, "gbt7784.type")
    plan = lab.manager.ok("POST", f"{path}/proposal", {"not_before": week.at(0, "08:00")})
    trial, load, endurance, performance = (line["slot"] for line in plan["lines"][:4])
    assert [week.span(one) for one in (trial, load, endurance, performance)] == [
        (0, "08:00", 0, "09:45"),
        (0, "09:45", 0, "12:00"),
        (0, "12:00", 21, "08:15"),  # 500 h and a quarter
        (21, "08:15", 21, "09:45"),
    ]
    assert any("no instrument" in why for line in plan["lines"] for why in line["reasons"]), "for noise"

    assert refusal(week.book(0, "10:00", test_id=load["test_id"])) == (409, "scheduling.prerequisite_unbooked")
    earlier = week.booked(1, "08:00", test_id=trial["test_id"])
    assert refusal(week.book(0, "10:00", test_id=load["test_id"])) == (409, "scheduling.prerequisite_later")
    later = week.booked(1, "10:00", test_id=load["test_id"])
    overtaking = week.move(earlier, starts_at=week.at(2, "08:00"), ends_at=None).json()
    assert overtaking["findings"][0]["booking_id"] == later["id"]
    assert [one["id"] for one in lab.manager.read("/bookings", unsound=True)["items"]] == [later["id"]]
    mended = lab.manager.ok("POST", f"{path}/proposal", {"not_before": week.at(0, "08:00")})
    assert week.span(mended["lines"][1]["slot"]) == (2, "09:45", 2, "12:00")
    assert lab.manager.post(path, json=slots_of(mended)).is_success

    lab.sql("UPDATE tests SET state = 'aborted' WHERE id = %s", trial["test_id"])
    stopped = lab.manager.ok("POST", f"{path}/proposal", {})
    assert "must be passed first" in stopped["lines"][0]["reasons"][0]

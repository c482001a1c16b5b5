"""Booking a bench, and all that can stand against it."""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, timedelta

import psycopg
import pytest
from icalendar import Calendar

from pumplab.platform import outbox
from pumplab.platform.settings import settings
from pumplab.scheduling.tasks import CHORES
from tests.support.calendar import Week, another_bench, notices
from tests.support.laboratory import faults, refusal

INSERT = """INSERT INTO bookings (version, bench_id, starts_at, ends_at, unattended, overtime, waiver, notes, unsound)
VALUES (1, %s, %s, %s, false, false, '', 'By hand', false)"""
TAKE_DOWN = "INSERT INTO downtimes (version, bench_id, starts_at, ends_at, reason) VALUES (1, %s, %s, %s, 'Leak')"


def refused(reply):
    assert reply.status_code == 409, reply.text
    return reply.json()["code"].removeprefix("scheduling.")


def racing(lab, statement, values, request):
    """The reply to a request that arrives while another transaction's write is not yet committed."""
    with ThreadPoolExecutor() as pool, psycopg.connect(settings().database_url) as first:
        first.execute(statement, values)
        second = pool.submit(request)
        while not second.done() and not lab.sql("SELECT 1 FROM pg_locks WHERE NOT granted"):
            time.sleep(0.01)
    return second.result()


def test_a_bench_cannot_be_booked_twice(lab):
    week, bench, run = Week(lab), lab.bench["id"], lab.test()
    first = week.booked(0, "09:00", test_id=run.id, engineer_id=lab.engineer.user["id"])
    assert week.span(first) == (0, "09:00", 0, "10:30"), "the procedure's own duration"
    assert lab.auditor.read(f"/bookings/{first['id']}") == first == lab.engineer.read("/bookings")["items"][0]
    clash = week.book(0, "10:00", "11:00")
    assert clash.json()["detail"] == f"Bench is booked for T-00001 (CP 50-160 · S-1), {week.monday} 09:00–10:30."
    second = week.booked(0, "10:30", "12:00")
    assert refused(week.move(second, starts_at=week.at(0, "10:29"))) == "bench_taken"
    assert faults(week.move(second, ends_at=week.at(0, "10:30"))) == {"ends_at": "scheduling.ends_before_start"}
    assert faults(week.book(1, "09:00", notes="")) == {"notes": "scheduling.purpose_needed"}
    assert "starts_at" in faults(week.book(1, "09:00", starts_at="2030-01-07T09:00")), "no zone"
    assert "starts_at" in faults(week.book(1, "09:00", starts_at="9999-12-31T23:00-12:00"))
    assert week.span(week.move(second, starts_at=week.at(0, "16:00"), ends_at=None).json()) == (0, "16:00", 1, "08:30")
    assert refusal(week.move(second, version=second["version"])) == (409, "error.outdated")

    with pytest.raises(psycopg.errors.ExclusionViolation):
        lab.sql(INSERT, bench, week.at(0, "08:00"), week.at(0, "09:01"))
    with pytest.raises(psycopg.errors.ExclusionViolation):
        lab.sql("UPDATE bookings SET starts_at = %s WHERE id = %s", week.at(0, "10:00"), second["id"])
    with pytest.raises(psycopg.errors.CheckViolation):
        lab.sql("UPDATE bookings SET ends_at = starts_at")

    with ThreadPoolExecutor() as pool:
        replies = list(pool.map(lambda minute: week.book(2, f"09:0{minute}", "10:00"), range(4)))
    assert sorted(reply.status_code for reply in replies) == [201, 409, 409, 409]
    late = racing(lab, INSERT, (bench, week.at(3, "09:00"), week.at(3, "10:00")), lambda: week.book(3, "09:30"))
    assert "By hand" in late.json()["detail"]
    asked = {"since": week.at(0, "10:30"), "until": week.at(2, "09:00")}
    assert [one["id"] for one in lab.manager.read("/bookings", **asked)["items"]] == [second["id"]]


def test_a_bench_that_is_down_cannot_be_booked_and_displaces_what_was(lab):
    week, bench, run = Week(lab), lab.bench["id"], lab.test()
    booking = week.booked(1, "09:00", test_id=run.id, engineer_id=lab.engineer.user["id"])
    week.booked(0, "09:00", "17:00")
    form = {"bench_id": bench, "starts_at": week.at(0, "17:00"), "ends_at": week.at(2, "08:00"), "reason": "Seal leaks"}
    down = lab.reviewer.ok("POST", "/downtimes", form)
    assert [one["id"] for one in down["displaced"]] == [booking["id"]]
    assert refused(week.book(1, "14:00")) == refused(week.move(booking, ends_at=week.at(1, "12:00"))) == "bench_down"
    with pytest.raises(psycopg.errors.CheckViolation):
        lab.sql(INSERT, bench, week.at(1, "14:00"), week.at(1, "15:00"))
    assert week.move(booking, notes="Customer told").json()["findings"][0]["code"] == "scheduling.bench_down"
    outbox.do_chores(CHORES)
    for person in (lab.engineer, lab.manager):
        assert sum("needs re-planning. Bench is down" in one for one in notices(person)) == 1
    assert len(lab.manager.read("/bookings", unsound=True)["items"]) == 1
    assert week.move(booking, starts_at=week.at(2, "08:00"), ends_at=None).json()["findings"] == []
    assert lab.manager.read("/bookings", unsound=True)["items"] == []
    assert notices(lab.engineer)[0].startswith("Your booking for T-00001 (CP 50-160 · S-1) has moved")
    assert notices(lab.engineer)[-1].startswith("You are booked for T-00001")

    thursday, friday = ((bench, week.at(day, "09:00"), week.at(day, "12:00")) for day in (3, 4))
    assert refused(racing(lab, TAKE_DOWN, thursday, lambda: week.book(3, "10:00"))) == "bench_down"
    form |= {"starts_at": week.at(4, "08:00"), "ends_at": None}
    down = racing(lab, INSERT, friday, lambda: lab.manager.ok("POST", "/downtimes", form))
    assert [one["notes"] for one in down["displaced"]] == ["By hand"]
    assert lab.manager.delete(f"/downtimes/{down['id']}", params={"version": 1}).status_code == 204
    assert lab.manager.read("/bookings", unsound=True)["items"] == []


def test_people_pumps_and_working_hours(lab):
    week, other, evan = Week(lab), another_bench(lab, "Other")["id"], lab.engineer.user["id"]
    pump = lab.pump()
    one, two = lab.test(pump).id, lab.test(pump).id
    assert refused(week.book(5, "09:00")) == "starts_off_hours"
    assert refused(week.book(0, "16:00", "18:00")) == "ends_off_hours"
    assert refused(week.book(-21, "09:00", test_id=one)) in ("over", "not_received")
    week.booked(5, "09:00", overtime=True)
    run = week.booked(0, "16:00", ends_at=week.at(2, "03:00"), test_id=one, engineer_id=evan, unattended=True)
    assert refused(week.book(0, "16:15", bench_id=other, engineer_id=evan)) == "engineer_busy"
    week.booked(0, "16:30", bench_id=other, engineer_id=evan)
    assert refused(week.book(1, "13:00", bench_id=other, test_id=two)) == "pump_elsewhere"
    assert refused(week.book(3, "13:00", test_id=one)) == "booked_already"
    assert refusal(week.book(3, "13:00", engineer_id=lab.auditor.user["id"])) == (409, "testing.not_an_engineer")
    lab.manager.ok("POST", "/downtimes", {"engineer_id": evan, "starts_at": week.at(4, "00:00"), "reason": "Leave"})
    assert refused(week.book(4, "09:00", engineer_id=evan)) == "engineer_away"
    short = week.booked(3, "09:00", "09:30", bench_id=other, test_id=two, engineer_id=evan)
    assert [(f["code"], f["blocks"]) for f in short["findings"]] == [("scheduling.short", False)]
    followed = lab.manager.read(f"/tests/{two}")
    assert (followed["bench"]["id"], followed["engineer"]["id"]) == (other, evan)

    day = {"name": "Festival", "first_day": str(week.day(3)), "last_day": str(week.day(4))}
    lab.manager.ok("POST", "/calendar/holidays", day)
    assert faults(lab.manager.post("/calendar/holidays", json=day)) == {"first_day": "scheduling.holidays_overlap"}
    assert [one["id"] for one in lab.manager.read("/bookings", unsound=True)["items"]] == [short["id"]]
    sunday = {"name": "In exchange", "first_day": str(week.day(6)), "last_day": str(week.day(6)), "works_as": 4}
    lab.manager.ok("POST", "/calendar/holidays", sunday)
    periods = [{"weekday": 4, "opens": "07:00", "closes": "12:00"}, {"weekday": 4, "opens": "11:00", "closes": "15:00"}]
    overlapping = lab.manager.put("/calendar/week", json={"version": 1, "periods": periods})
    assert faults(overlapping) == {"periods.1.opens": "scheduling.periods_overlap"}
    periods[1]["opens"] = "13:00"
    lab.manager.ok("PUT", "/calendar/week", {"version": 1, "periods": periods})
    assert week.span(week.booked(6, "11:30")) == (6, "11:30", 6, "13:30")

    lab.manager.ok("POST", f"/tests/{one}/steps", {"version": 2, "verb": "abort", "comment": "Withdrawn"})
    outbox.do_chores(CHORES)
    assert lab.manager.get(f"/bookings/{run['id']}").status_code == 404, "an aborted test frees its bench"


def test_capability_is_needed_unless_a_reason_is_given(lab):
    week, run = Week(lab), lab.test()
    small = another_bench(lab, "Small", passport={"most_flow": "10 m3/h"})["id"]
    blind = another_bench(lab, "Blind", channels={"speed": lab.bench["channels"]["speed"]})["id"]
    assert (
        "Rated flow 25\xa0m³/h is above its limit of 10" in week.book(0, "09:00", bench_id=small, test_id=run.id).text
    )
    assert "it has no instrument for" in week.book(0, "09:00", bench_id=blind, test_id=run.id).text
    booking = week.booked(0, "09:00", bench_id=small, test_id=run.id, waiver="Part load only")
    assert [one["blocks"] for one in booking["findings"]] == [False]
    run.measure()
    assert refused(week.move(booking, bench_id=lab.bench["id"])) == "bench_fixed"

    strict = lab.test(lab.pump(serial="S-2"), "jbt8126.performance")
    lab.certify(lab.bench["channels"]["flow"], number="C-2", calibrated_on=lab.today, uncertainty="9 %")
    assert refused(week.book(1, "09:00", test_id=strict.id)) == "incapable"


def test_a_calibration_must_last_to_the_end_of_the_slot_on_the_laboratorys_clock(lab, monkeypatch, request):
    """The server is in Auckland, the laboratory in Berlin and the caller in Los Angeles, as Berlin's clocks go back."""
    request.addfinalizer(time.tzset)
    request.addfinalizer(lambda: monkeypatch.delenv("TZ"))
    monkeypatch.setenv("TZ", "Pacific/Auckland")
    time.tzset()
    lab.sql("UPDATE laboratory SET time_zone = 'Europe/Berlin'")
    sunday = date(lab.today.year + 1, 10, 31)
    sunday -= timedelta(days=(sunday.weekday() + 1) % 7)
    for name, instrument in lab.bench["channels"].items():
        last_day = sunday + timedelta(days=0 if name == "torque" else 30)
        assert lab.certify(instrument, number="C-2", calibrated_on=lab.today, valid_until=last_day).is_success
    week, run = Week(lab), lab.test()
    slot = {"test_id": run.id, "unattended": True, "starts_at": f"{sunday - timedelta(days=2)}T00:00-07:00"}
    too_long = week.book(0, "09:00", **slot, ends_at=f"{sunday}T16:01-07:00")  # 00:01 on Monday in Berlin
    assert refused(too_long) == "calibration"
    assert f"WT-105 (Torque) is calibrated only until {sunday}" in too_long.text
    booking = week.booked(0, "09:00", **slot, ends_at=f"{sunday}T16:00-07:00")
    assert week.move(booking).json()["ends_at"] == booking["ends_at"] == f"{sunday}T23:00:00Z"
    days = lab.manager.read("/calendar", first_day=sunday - timedelta(days=2), days=4)["days"]
    assert [day["working"][0]["starts_at"][11:16] for day in days if day["working"]] == ["06:00", "07:00"]

    meter = lab.engineer.read(f"/instruments/{lab.bench['channels']['flow']}")
    quarantine = {"version": meter["version"], "state": "quarantined", "reason": "Dropped"}
    lab.engineer.ok("POST", f"/instruments/{meter['id']}/states", quarantine)
    assert "FT-101 (Flow) is not in service" in lab.manager.read(f"/bookings/{booking['id']}")["findings"][0]["text"]
    outbox.do_chores(CHORES)
    assert "FT-101" in notices(lab.manager)[0]


def test_feeds_show_bookings_until_they_are_revoked(lab):
    week, evan, stranger = Week(lab), lab.engineer.user["id"], lab.anonymous()
    notes = "Визит; 客户, \\n\r\nEND:VEVENT " + "长" * 60
    booking = week.booked(0, "09:00", "10:00", engineer_id=evan, notes=notes)
    week.booked(1, "09:00", test_id=lab.test().id)
    own = lab.engineer.ok("POST", "/calendar/feeds", {"engineer_id": evan})
    of_bench = lab.reviewer.ok("POST", "/calendar/feeds", {"bench_id": lab.bench["id"]})
    assert faults(lab.engineer.post("/calendar/feeds", json={})) == {"bench_id": "scheduling.one_subject"}

    def fetch(feed):
        return stranger.get(feed["path"].removeprefix("/api/v1"))

    (event,) = Calendar.from_ical(fetch(own).content).events
    assert (event.start, event.duration) == (datetime.fromisoformat(week.at(0, "09:00")), timedelta(hours=1))
    assert event["summary"].startswith("Визит; 客户, ")
    assert event["summary"].endswith("长" * 60)
    assert max(map(len, fetch(own).content.split(b"\r\n"))) <= 75
    week.move(booking, starts_at=week.at(0, "09:30"))
    moved, test = Calendar.from_ical(fetch(of_bench).content).events
    assert (moved["uid"], moved.duration) == (event["uid"], timedelta(minutes=30))
    assert moved["sequence"] > event["sequence"]
    assert test["summary"].startswith("T-00001")

    secret = own["path"].rpartition("/")[2].removesuffix(".ics")
    assert secret not in str(lab.sql("SELECT * FROM calendar_feeds") + lab.sql("SELECT * FROM audit_entries"))
    assert lab.reviewer.delete(f"/calendar/feeds/{own['id']}").status_code == 404
    assert lab.manager.delete(f"/calendar/feeds/{own['id']}").status_code == 204
    lab.sql("UPDATE users SET active = false WHERE id = %s", lab.reviewer.user["id"])
    assert (fetch(own).status_code, fetch(of_bench).status_code) == (404, 404)

"""Days and bookings for tests, whatever today is."""

from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo


class Week:
    """The week after next on the laboratory's clock. `week.at(1, "09:30")` is its Tuesday morning."""

    def __init__(self, lab):
        self.lab, self.zone = lab, ZoneInfo(lab.manager.read("/session")["laboratory"]["time_zone"])
        self.monday = lab.today + timedelta(days=14 - lab.today.weekday())

    def day(self, number):
        return self.monday + timedelta(days=number)

    def at(self, number, clock):
        return datetime.combine(self.day(number), time.fromisoformat(clock), self.zone).isoformat()

    def book(self, day, start, end=None, **form):
        usual = {"bench_id": self.lab.bench["id"], "starts_at": self.at(day, start)}
        usual |= {"ends_at": self.at(day, end)} if end else {}
        usual |= {} if "test_id" in form else {"notes": "Cleaning"}
        return self.lab.manager.post("/bookings", json=usual | form)

    def booked(self, *slot, **form):
        reply = self.book(*slot, **form)
        assert reply.status_code == 201, reply.text
        return reply.json()

    def move(self, booking, **changes):
        fields = ("bench_id", "engineer_id", "starts_at", "ends_at", "overtime", "waiver", "notes")
        return self.lab.put(self.lab.manager, f"/bookings/{booking['id']}", fields, **changes)

    def span(self, item):
        """As (day, clock, day, clock)."""
        ends = [datetime.fromisoformat(item[name]).astimezone(self.zone) for name in ("starts_at", "ends_at")]
        return tuple(part for one in ends for part in ((one.date() - self.monday).days, f"{one:%H:%M}"))


def another_bench(lab, name, **changes):
    form = {key: lab.bench[key] for key in ("rig", "liquid", "channels")}
    return lab.engineer.ok("POST", "/benches", form | {"name": name} | changes)


def notices(client):
    return [one["text"] for one in client.read("/notices")["items"]]

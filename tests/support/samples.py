"""Posts samples as a bench's agent would."""

import math
from datetime import UTC, datetime
from uuid import UUID

from pumplab.agent import wire
from pumplab.platform.work import transaction
from pumplab.telemetry.compaction import compact
from pumplab.telemetry.samples import read_window

START = wire.microseconds(datetime(2024, 3, 1, 8, tzinfo=UTC))
STREAM = UUID(int=7)
UNITS = {"flow": "L/min", "outlet_pressure": "bar", "vibration": "g"}


def batch(sequence, times, stream=STREAM, units=UNITS, **channels):
    """NaN makes a bad sample, and `None` one that was not taken."""

    def series(name, cells):
        states = bytes(wire.ABSENT if one is None else wire.BAD if math.isnan(one) else wire.GOOD for one in cells)
        values = tuple(float(one) if state == wire.GOOD else 0.0 for one, state in zip(cells, states, strict=True))
        return wire.Series(name, units.get(name, ""), states, values)

    return wire.Batch(stream, sequence, tuple(map(int, times)), tuple(series(*one) for one in channels.items()))


class Feed:
    """A new bench with declared channels, and a client that holds its token."""

    def __init__(self, lab, name="Live bench", units=UNITS):
        self.id = lab.engineer.ok("POST", "/benches", {"name": name})["id"]
        self.path = f"/benches/{self.id}"
        self.channels = {
            channel: lab.engineer.ok("POST", f"{self.path}/live-channels", {"name": channel, "unit": unit})
            for channel, unit in units.items()
        }
        self.token = lab.engineer.ok("POST", f"{self.path}/agent-tokens", {"name": "Bench PC"})
        self.client = lab.anonymous()
        self.client.headers["Authorization"] = f"Bearer {self.token['token']}"

    def post(self, *batches):
        body = wire.encode_request([wire.encode_batch(one) for one in batches])
        return self.client.post("/agent/batches", content=body, headers={"Content-Type": wire.BINARY_TYPE})

    def send(self, *batches):
        """For each batch its status, or the code of its refusal."""
        reply = self.post(*batches)
        assert reply.status_code == 200, reply.text
        return [one["code"] or one["status"] for one in reply.json()["results"]]

    def beat(self, **fields):
        usual = {"agent_version": "1", "stream": str(STREAM), "clock": datetime.now(UTC).isoformat()}
        return self.client.post("/agent/heartbeat", json=usual | fields)

    def compact(self):
        with transaction() as work:
            return compact(work, self.id)

    def read(self, since=wire.EARLIEST, until=wire.LATEST):
        with transaction() as work:
            return read_window(work, self.id, wire.instant(since), wire.instant(until))

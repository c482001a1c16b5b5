"""A bench whose samples a test makes up, on a clock that the test moves."""

import time
from itertools import count
from types import SimpleNamespace

import numpy as np

from pumplab.agent import wire
from pumplab.agent.drivers.simulator.pumps import PUMPS, Knobs
from pumplab.agent.drivers.simulator.rig import Rig
from pumplab.capture import sources
from pumplab.capture.auto import take_turns
from pumplab.demo.scenarios import gbt7784
from tests.support.laboratory import Run
from tests.support.samples import Feed, batch


class Stand:
    """A simulated pump on a bench. Its time begins two days ago."""

    def __init__(self, lab, monkeypatch, pump="plunger", model=gbt7784.MODEL):
        self.lab, self.pump = lab, PUMPS[pump]
        self.feed, self.rig = Feed(lab, units=self.pump.units), Rig(self.pump, Knobs(load=0), seed=1)
        self.now, self._numbers = float(int(time.time()) - 2 * 86_400), count(1)
        self.model = lab.manager.ok("POST", "/pump-models", vars(model))
        monkeypatch.setattr(sources, "time", SimpleNamespace(time=lambda: self.now))

    def test(self, procedure="gbt7784.performance", serial="S-1", **settings):
        form = {"serial": serial, "model_id": self.model["id"], "received_on": "2026-01-05"}
        pump = self.lab.manager.ok("POST", "/pumps", form | {"customer_id": self.lab.customer.user["customer_id"]})
        form = {"pump_id": pump["id"], "procedure": procedure, "bench_id": self.feed.id}
        form["settings"] = {"liquid": {"name": "water"}, **settings}
        return Run(self.lab, self.lab.manager.ok("POST", "/tests", form)["id"])

    def record(self, seconds, rate=5, dead=(), **knobs):
        """The batch of so many seconds more, not yet sent."""
        if knobs:
            self.rig.set(Knobs(**knobs))
        times = self.now + np.arange(1, round(seconds * rate) + 1) / rate
        frames = [self.rig.read(1 / rate) for _ in times]
        self.now += seconds
        cells = {name: [np.nan if name in dead else frame[name] for frame in frames] for name in self.pump.units}
        return batch(next(self._numbers), np.round(times * 1e6), units=self.pump.units, **cells)

    def run(self, seconds, **more):
        assert self.feed.send(self.record(seconds, **more)) == ["stored"]
        return self

    def turn(self):
        take_turns()
        self.lab.work_off_jobs()
        return self

    def moment(self, seconds_ago=0):
        return wire.instant(round((self.now - seconds_ago) * 1e6)).isoformat()

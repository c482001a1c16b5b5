"""The simulated pumps obey their physics, and the driver its settings."""

import statistics
from pathlib import Path

import pytest

from pumplab.agent import drivers
from pumplab.agent.config import ConfigError, Source, parse
from pumplab.agent.drivers.base import Bad
from pumplab.agent.drivers.simulator.pumps import PUMPS, Knobs
from pumplab.agent.drivers.simulator.rig import Rig


def rise(state):
    return state["outlet_pressure"] - state["inlet_pressure"]


@pytest.mark.parametrize("name", PUMPS)
def test_no_setting_gives_more_power_than_it_takes_or_a_pressure_below_vacuum(name):
    pump = PUMPS[name]
    for speed in (30, 100, 120):
        for load in (0, 50, 120):
            for suction in (10, 100):
                state = pump.settled(Knobs(speed=speed, load=load, suction=suction))
                taken = state["torque"] * state["speed"] * pump.drive_ratio / 9549
                assert rise(state) * state["flow"] / 3.6 < taken
                assert state["flow"] >= 0
                assert state["inlet_pressure"] > -0.101


@pytest.mark.parametrize("name", PUMPS)
def test_wear_and_a_closing_inlet_valve_take_from_the_delivery(name):
    pump = PUMPS[name]
    sound, worn, starved = (pump.settled(Knobs(load=70, **more)) for more in ({}, {"wear": 80}, {"suction": 11}))
    assert sound["cavitation"] < 0.001 < 0.03 < starved["cavitation"]
    assert max(worn["flow"], starved["flow"]) < 0.97 * sound["flow"]


def test_a_centrifugal_pump_keeps_the_affinity_laws():
    full, half = (PUMPS["centrifugal"].settled(Knobs(speed=speed)) for speed in (100, 50))
    assert (half["flow"] / full["flow"], half["torque"] / full["torque"]) == pytest.approx((0.5, 0.25), rel=0.002)


def test_values_settle_and_cavitation_makes_them_swing():
    rig = Rig(PUMPS["plunger"], Knobs(load=25), seed=1)
    rig.set(Knobs(load=100))
    pressures = [rig.read(0.1)["outlet_pressure"] for _ in range(40)]
    assert (pressures[0] < 5, pressures[-1]) == (True, pytest.approx(10, rel=0.01))
    calm = statistics.stdev(rig.read(0.1)["flow"] for _ in range(50))
    rig.set(Knobs(load=100, suction=12))
    rig.read(10)
    assert statistics.stdev(rig.read(0.1)["flow"] for _ in range(50)) > 10 * calm > 0


def test_the_driver_takes_settings_and_names_its_channels():
    def driver(unit):
        table = {"name": "S", "driver": "simulator", "pump": "gear", "channel": [{"name": "flow", "unit": unit}]}
        return drivers.create(parse(Source, table, "", Path()))

    with pytest.raises(ConfigError, match=r"flow \(m3/h\)"):
        driver("L/s")
    gear = driver("m3/h")
    assert 17 < gear.read()["flow"] < 21
    gear.apply({"knobs": {"flowmeter_fails": True}})
    assert isinstance(gear.read()["flow"], Bad)

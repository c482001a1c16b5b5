import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from pumplab.agent import config, drivers
from pumplab.agent.cli import app
from pumplab.agent.conditioning import condition
from pumplab.agent.drivers.base import Bad
from pumplab.agent.runner import Agent

SOUND = """
[server]
url = "http://127.0.0.1:1"
token = "secret"
[[source]]
name = "plc"
driver = "modbus-tcp"
host = "127.0.0.1"
[[source.channel]]
name = "давление"
unit = "bar"
register = 1
type = "int16"
"""


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("register", "registr", 'channel "давление": registr: unknown key. Did you mean register?'),
        ("host", "rate = 5\nhost", 'source "plc": rate: unknown key. Did you mean rate_hz?'),
        ("host", "rate_hz = 0\nhost", 'source "plc": rate_hz: must be greater than or equal to 0.001'),
        ('unit = "bar"', "", 'source "plc": channel "давление": unit: missing'),
        ('type = "int16"', "", "a register needs a type"),
        ("register = 1", "register = 1\nloop = [1, 1]", "loop needs two different values"),
        ("modbus-tcp", "modbus", 'there is no "modbus". The drivers are csv, modbus-rtu, modbus-tcp'),
        ("[[source]]", "[source]", "needs double brackets"),
        ("http://", "", "server: url: must be an address such as"),
        ("127.0.0.1:1", "127.0.0.1:x", "server: url: Port could not be cast"),
        ('token = "secret"', "", "no token"),
        ('token = "secret"', 'token = "sec ret"', "this is not a token"),
        ('token = "secret"', 'token_file = "C:\\Users\\token"', "single quotes"),
        ('url = "http', 'ca_file = "none.pem"\nurl = "https', "none.pem is no file of PEM certificates"),
        (
            'type = "int16"',
            'type = "int16"\n[[source.channel]]\nname = "давление"\nunit = ""',
            "two channels are named",
        ),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, old, new, words):
    path = tmp_path / "bench.toml"
    path.write_text(SOUND.replace(old, new), encoding="utf-8")
    with pytest.raises(config.ConfigError, match=re.escape(words)):
        Agent(config.load(path))
    assert list(tmp_path.iterdir()) == [path]


def test_files_from_windows_are_read_or_get_advice(tmp_path):
    path = tmp_path / "bench.toml"
    for encoding in ("utf-8-sig", "utf-16"):
        path.write_text(SOUND, encoding=encoding, newline="\r\n")
        assert config.load(path).units == {"давление": "bar"}
    assert config.load(path).buffer.path == tmp_path / "bench.buffer"
    assert "secret" not in repr(config.load(path))
    path.write_text(SOUND, encoding="cp1251")
    result = CliRunner().invoke(app, ["check", str(path)])
    assert (result.exit_code, "is not in UTF-8" in result.output) == (2, True)


def test_the_manuals_examples_are_sound(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/agent.md").read_text(encoding="utf-8")
    (tmp_path / "all.toml").write_text("".join(re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)), encoding="utf-8")
    made = [drivers.create(source) for source in config.load(tmp_path / "all.toml").sources]
    assert {driver.source.driver for driver in made} >= drivers.BUILT_IN.keys() - {"simulator"}


def test_a_current_loop_is_scaled_and_a_broken_one_is_bad():
    """The limits are NAMUR NE 43's: 3.8 to 20.5 mA is a measurement, 3.6 or less and 21 or more are failures."""
    channel = config.Channel(name="p", unit="bar", scale=0.001, loop=(-1, 15))
    found = [condition(channel, counts) for counts in (3800, 4000, 12_000, 20_000, 20_500)]
    assert found == pytest.approx([-1.2, -1, 7, 15, 15.5])
    for raw in (0, 3600, 21_000, float("nan"), float("inf"), "12", None):
        assert isinstance(condition(channel, raw), Bad)
    limited = config.Channel(name="t", unit="degC", scale=0.1, offset=-50, valid=(-40, 200))
    assert (condition(limited, 700), type(condition(limited, 32767))) == (20, Bad)

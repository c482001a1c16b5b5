"""`pumplab agent check`: reads each channel once and greets the server. Nothing is recorded or posted."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from uuid import UUID

from pumplab import __version__
from pumplab.agent import clock, drivers, wire
from pumplab.agent.conditioning import all_bad, condition_all, explain
from pumplab.agent.config import Config
from pumplab.agent.drivers.base import Bad, LogDriver, PolledDriver
from pumplab.agent.link import Link, LinkError

_CONNECT_SECONDS = 5.0


def check(config: Config, say: Callable[[str], None], *, server: bool = True) -> bool:
    made = [drivers.create(source) for source in config.sources]
    values: dict[str, float | Bad] = {}
    threads = [threading.Thread(target=_try, args=(driver, values), daemon=True) for driver in made]
    for thread in threads:
        thread.start()
    deadline = time.monotonic() + _CONNECT_SECONDS + 2 * max(source.patience_seconds for source in config.sources)
    for thread in threads:
        thread.join(max(0, deadline - time.monotonic()))
    sound, width = True, max(map(len, config.units))
    for source in config.sources:
        say(f"{source.name} ({source.driver})")
        for channel in source.channels:
            value = values.get(channel.name, Bad("No reading came."))
            if isinstance(value, Bad):
                sound = False
                say(f"  FAILED  {channel.name:{width}}  {wire.words(value.reason)}")
            else:
                say(f"  ok      {channel.name:{width}}  {value:.10g} {channel.unit}".rstrip())
    return (not server or _greet(config, say)) and sound


def _try(driver: PolledDriver | LogDriver, values: dict[str, float | Bad]) -> None:
    try:
        driver.open()
        readings = driver.read() if isinstance(driver, PolledDriver) else driver.peek()
        values.update(condition_all(driver.source, readings or {}))
    except Exception as error:
        values.update(all_bad(driver.source, explain(error)))
    with suppress(Exception):
        driver.close()


def _greet(config: Config, say: Callable[[str], None]) -> bool:
    say(f"server ({config.server.url})")
    link, sent = Link(config.server), clock.now()
    channels = [wire.ChannelState(name=name, unit=unit, state="waiting") for name, unit in config.units.items()]
    probe = wire.Heartbeat(
        agent_version=__version__, stream=UUID(int=0), clock=wire.instant(sent), channels=channels, probe=True
    )
    try:
        reply, seconds = link.beat(probe)
    except LinkError as error:
        say(f"  FAILED  {error}")
        return False
    finally:
        link.close()
    say(f"  ok      The token is good for the bench {wire.words(reply.bench)}.")
    for name, problem in reply.channel_problems.items():
        say(f"  FAILED  {wire.words(f'{name}: {problem}')}")
    skew = (sent - wire.microseconds(reply.server_time)) / 1e6 + seconds / 2
    on_time = abs(skew) - seconds / 2 < clock.SKEW_WARNING_SECONDS
    say(f"  {'ok    ' if on_time else 'FAILED'}  {clock.skew_words(skew)}")
    if config.server.url.startswith("http://"):
        say("  note    Without https, the token and the samples cross the network unencrypted.")
    return on_time and not reply.channel_problems

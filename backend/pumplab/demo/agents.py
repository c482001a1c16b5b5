"""`python -m pumplab.demo.agents URL FOLDER`: a real bench agent for each token that `demo.live` left in the folder.

They share one process, which imports nothing of the server.
"""

import logging
import signal
import sys
import threading
from contextlib import ExitStack
from pathlib import Path

from pumplab.agent.config import Config, from_table
from pumplab.agent.drivers.simulator.pumps import PUMPS, PumpName
from pumplab.agent.runner import Agent


def configuration(url: str, folder: Path, pump: PumpName) -> Config:
    channels = [{"name": name, "unit": unit} for name, unit in PUMPS[pump].units.items()]
    table = {
        "server": {"url": url, "token_file": f"{pump}.token", "heartbeat_seconds": 1},
        "buffer": {"limit_mb": 50},
        "source": [{"name": "Simulator", "driver": "simulator", "pump": pump, "rate_hz": 10, "channel": channels}],
    }
    return from_table(table, folder / f"{pump}.toml")


def main(url: str, folder: Path) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    with ExitStack() as stack:
        pumps = [pump for pump in PUMPS if (folder / f"{pump}.token").exists()]
        agents = [stack.enter_context(Agent(configuration(url, folder, pump))) for pump in pumps]
        while not stop.wait(1):
            for agent in agents:
                agent.check_threads()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))

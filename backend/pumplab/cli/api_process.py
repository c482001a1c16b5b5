"""The API as a child of `serve` and `demo`: `python -m pumplab.cli.api_process PORT HOLD`.

It loads at once, but opens its port only when the file HOLD is gone. So loading overlaps the filling of the demo,
and nobody sees a half-made laboratory.
"""

import sys
import time
from pathlib import Path

import uvicorn

from pumplab.platform.embedded.port import HOST
from pumplab.server.app import create_app


def main(port: int, hold: Path) -> None:
    app = create_app()
    while hold.exists():
        time.sleep(0.05)
    # The time limit is for open event streams, which never end by themselves.
    uvicorn.run(
        app, host=HOST, port=port, workers=1, access_log=False, server_header=False, timeout_graceful_shutdown=2
    )


if __name__ == "__main__":
    main(int(sys.argv[1]), Path(sys.argv[2]))

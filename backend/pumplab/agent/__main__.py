"""`python -m pumplab.agent`, which is `pumplab agent`."""

from pumplab.agent.cli import app

app(prog_name="pumplab agent")

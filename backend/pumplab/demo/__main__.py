"""Run by `pumplab demo`, with the accounts' password in `PUMPLAB_DEMO_PASSWORD`."""

import os
import sys

from pumplab.demo.laboratory import RealLaboratoryError, fill

try:
    fill(os.environ["PUMPLAB_DEMO_PASSWORD"])
except RealLaboratoryError:
    print("This database holds a real laboratory. Give the demonstration a folder of its own.", file=sys.stderr)
    sys.exit(2)

from pumplab.platform.outbox import Chores, Handlers
from pumplab.telemetry.alarms import tell_of_troubles
from pumplab.telemetry.compaction import compact_due
from pumplab.telemetry.logs import tasks as logs

HANDLERS: Handlers = logs.HANDLERS
CHORES: Chores = (tell_of_troubles, compact_due, *logs.CHORES)

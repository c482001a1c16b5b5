from pumplab.platform.outbox import Chores, Handlers
from pumplab.scheduling.watch import free_benches, watch_bookings

HANDLERS: Handlers = {}
CHORES: Chores = (free_benches, watch_bookings)

from pumplab.platform.outbox import Chores, Handlers

HANDLERS: Handlers = {}
CHORES: Chores = ()

"""The API and the worker, put together from the features."""

from pumplab.platform.memory import collect_less_often

collect_less_often()

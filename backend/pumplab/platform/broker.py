"""Redis and Celery. Nothing here is precious: what is lost, the outbox sends again."""

from functools import cache
from typing import Literal

from celery import Celery
from redis import Redis

from pumplab.platform.settings import settings

Queue = Literal["calc", "reports", "mail"]
QUEUES: tuple[Queue, ...] = ("calc", "reports")
"""Those that a healthy laboratory needs. `mail` has a worker only where a mail server is set."""
HEARTBEAT_SECONDS = 2


@cache
def redis() -> Redis:
    return Redis.from_url(settings().redis_url, socket_timeout=2, socket_connect_timeout=2, retry=None)


@cache
def celery() -> Celery:
    url = settings().redis_url
    app = Celery("pumplab", broker="redis+socket" + url.removeprefix("unix") if url.startswith("unix:") else url)
    app.conf.update(
        task_default_queue="calc",
        task_ignore_result=True,
        task_publish_retry=False,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 2, "max_retries": 0},
    )
    return app


def beat(queues: list[str]) -> None:
    """Says that a worker is serving these queues."""
    for queue in queues:
        redis().set(f"pumplab:worker:{queue}", 1, ex=3 * HEARTBEAT_SECONDS)


def workers_alive(queues: tuple[Queue, ...] = QUEUES) -> bool:
    return redis().exists(*(f"pumplab:worker:{queue}" for queue in queues)) == len(queues)

"""Empties the buffer into the server, newest first. Only the server's word about a batch takes it out of the queue."""

import logging
import random
import threading
import time
from http import HTTPStatus

from pumplab.agent import wire
from pumplab.agent.buffer import DISK_ERRORS, Buffer, Held
from pumplab.agent.link import Link, LinkError

log = logging.getLogger(__name__)

# Live samples wait for the request before them, so requests are sized to take no longer than this.
_QUICK_SECONDS = 0.2
_SMALLEST, _LARGEST = 16_000, 1_000_000
_FIRST_PAUSE, LONGEST_PAUSE = 0.25, 15.0
_SHELF_SECONDS = 5.0


class Sender:
    def __init__(self, buffer: Buffer, link: Link) -> None:
        self.thread = threading.Thread(target=self._run, name="sender", daemon=True)
        self.idle = False
        self._buffer = buffer
        self._link = link
        self._work = threading.Event()
        self._resume = threading.Event()
        self._deadline: float | None = None
        self._budget = _SMALLEST
        self._shelved: dict[int, float] = {}
        self._refusals: dict[str | None, float] = {}

    def notify(self) -> None:
        """There is something new to send."""
        self._work.set()

    def resume(self) -> None:
        """The server is back: cut the pause short."""
        self._resume.set()

    def finish(self, seconds: float) -> None:
        """Sends for so long at most, and ends."""
        self._deadline = time.monotonic() + seconds
        self.notify()
        self.resume()
        self.thread.join(seconds)

    def _run(self) -> None:
        pause, failure = _FIRST_PAUSE, None
        while self._deadline is None or time.monotonic() < self._deadline:
            ending = self._deadline is not None
            self._work.clear()
            try:
                sent = self.send_once()
            except (LinkError, *DISK_ERRORS) as error:
                if ending:
                    break
                if str(error) != failure:
                    log.warning("Samples are kept in the buffer. %s", failure := str(error))
                self._resume.wait(pause * random.uniform(0.5, 1))
                self._resume.clear()
                pause = min(2 * pause, LONGEST_PAUSE)
                continue
            if sent:
                if failure:
                    log.info("Sending again.")
                pause, failure = _FIRST_PAUSE, None
            elif ending:
                break
            else:
                self.idle = True
                self._work.wait(1.0)  # `retry` fills the queue from another process
                self.idle = False
        self._link.close()

    def send_once(self) -> bool:
        """Makes one request, if there is anything to send."""
        began = time.monotonic()
        self._shelved = {row: until for row, until in self._shelved.items() if until > began}
        try:
            self._buffer.seal()
        except DISK_ERRORS:
            # On a full disk, sending what is already sealed is what makes room.
            log.debug("Loose samples could not be sealed.", exc_info=True)
        batches = self._buffer.newest(self._budget, self._shelved)
        if not batches:
            return False
        try:
            results = self._post(batches)
        except LinkError:
            self._budget = 0
            raise
        self._buffer.settle(list(zip(batches, results, strict=True)))
        self._report(results)
        size = sum(len(held.body) for held in batches)
        fitting = int(size * _QUICK_SECONDS / max(time.monotonic() - began, 0.001))
        self._budget = max(_SMALLEST, min(fitting, 2 * max(size, self._budget // 2), _LARGEST))
        return True

    def _post(self, batches: list[Held]) -> list[wire.BatchResult]:
        try:
            results = self._link.send([held.body for held in batches])
        except LinkError as error:
            if error.status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE and len(batches) == 1:
                return [wire.BatchResult(status="refused", code="too_large", message=str(error))]
            if error.status == HTTPStatus.INTERNAL_SERVER_ERROR:
                # One of them may be the cause. Each comes back at another time, so that it cannot block the rest.
                self._shelved |= {held.id: time.monotonic() + random.uniform(0, _SHELF_SECONDS) for held in batches}
            raise
        if len(results) != len(batches) or any(
            result.status != "refused" and (str(result.stream), result.sequence) != (held.stream, held.sequence)
            for held, result in zip(batches, results, strict=True)
        ):
            raise LinkError("The server's reply is not about the batches that were sent.")
        return results

    def _report(self, results: list[wire.BatchResult]) -> None:
        for result in results:
            if result.status == "refused" and time.monotonic() >= self._refusals.get(result.code, 0):
                self._refusals[result.code] = time.monotonic() + 60
                log.warning("A batch was refused and set aside. %s", wire.words(f"{result.code}: {result.message}"))

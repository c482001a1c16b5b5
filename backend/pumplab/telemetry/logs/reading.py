"""A log against its bench: which channels it may fill, and where the bench has samples already."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

import numpy as np
from sqlalchemy import select, union_all

from pumplab.agent.wire import instant
from pumplab.calc.fields import Column, Mask
from pumplab.calc.messages import message
from pumplab.calc.record.windows import is_sampled
from pumplab.files.findings import Finding
from pumplab.files.log_lines import Pieces
from pumplab.files.logs import Frames, Log, open_log
from pumplab.files.targets import Target
from pumplab.files.views import LogChoices
from pumplab.platform.languages import LANGUAGES, say
from pumplab.platform.work import Work, transaction
from pumplab.telemetry import packing
from pumplab.telemetry.channels import MOST_DECLARED, channels_of, numeric_columns, problem_with
from pumplab.telemetry.ingest import FURTHEST_AHEAD_MINUTES
from pumplab.telemetry.logs.models import LogFile, LogState
from pumplab.telemetry.models import Block, FreshBatch, Layout

_PAUSE = 5_000_000
"""Microseconds. Samples this close together count as one stretch."""


def known_columns() -> dict[str, Column]:
    return {name: column for name, column in numeric_columns().items() if is_sampled(column)}


def opened(work: Work, file: LogFile, pieces: Pieces, choices: LogChoices) -> Log:
    targets = [
        Target(name, column.kind, column.words, tuple(say(column.words, one) for one in LANGUAGES), column.dimension)
        for name, column in known_columns().items()
    ]
    barometer = choices.barometric_pressure or file.bench.rig.get("barometric_pressure")
    log = open_log(pieces, targets, choices.model_copy(update={"barometric_pressure": barometer}))
    check_channels(work, file, log)
    names = {column.name for column in log.columns}
    for other in imports_of_the_same(work, file):
        same_table = other.choices.get("sheet") == choices.sheet or len(log.table_names) < 2
        if other.bench_id == file.bench_id and same_table and names.intersection(other.log_channels):
            log.findings.add(Finding(message("log.imported_twice", name=other.name)))
            break
    return log


def check_channels(work: Work, file: LogFile, log: Log) -> None:
    channels = channels_of(work, file.bench_id)
    for column in log.columns:
        if column.name in known_columns() or column.unit is None:
            continue
        if column.name in channels:
            if problem := problem_with(channels, column.name, column.unit):
                log.findings.about_column(log.table, column.index, problem)
        elif column.name in numeric_columns():
            log.findings.about_column(log.table, column.index, message("log.name_reserved", name=column.name))
    declared = {name for name, channel in channels.items() if channel.settings}
    if len(declared | {column.name for column in log.columns if column.name not in channels}) > MOST_DECLARED:
        log.findings.add(Finding(message("telemetry.too_many_channels", limit=MOST_DECLARED), settled_by="columns"))


def imports_of_the_same(work: Work, file: LogFile) -> list[LogFile]:
    same = select(LogFile).where(LogFile.sha256 == file.sha256, LogFile.state == LogState.IMPORTED)
    return list(work.db.scalars(same.where(LogFile.id != file.id).order_by(LogFile.id).limit(20)))


def new_frames(file: LogFile, log: Log, *, head_only: bool = False) -> Iterator[Frames]:
    """Two accounts of one moment would be averaged by a capture, so rows that overlap are refused or left out."""
    latest, left_out, kept = datetime.now(UTC) + timedelta(minutes=FURTHEST_AHEAD_MINUTES), 0, 0
    for times, values in log.frames(latest, head_only=head_only):
        taken = _taken(file.bench_id, [column.name for column in log.columns], times)
        if taken.any() and not log.choices.skip_overlap:
            at = f"{instant(int(times[taken][0])):%Y-%m-%d %H:%M:%S}"
            log.findings.add(Finding(message("log.overlap", at=at), settled_by="overlap"))
            return
        left_out += int(taken.sum())
        if not taken.all():
            kept += int(np.isfinite(values[~taken]).sum())
            yield Frames(times[~taken], values[~taken])
    if left_out:
        log.findings.notes.append(message("log.note.overlap", count=left_out))
    if not kept and not log.findings.problems and (log.head.whole or not head_only):
        log.findings.add(Finding(message("log.nothing_new")))


def _taken(bench_id: int, names: list[str], times: packing.Times) -> Mask:
    """From a transaction of its own, which does not see what this import has written so far."""
    since, until = int(times[0]) - _PAUSE, int(times[-1]) + _PAUSE
    spans = union_all(
        *(
            select(table.first_time, table.last_time)
            .join(Layout, Layout.id == table.layout_id)
            .where(table.bench_id == bench_id, Layout.names.overlap(names), table.last_time >= since)
            .where(table.first_time.between(since - packing.LONGEST_BLOCK, until))
            for table in (Block, FreshBatch)
        )
    )
    with transaction() as work:
        found = sorted((first, last) for first, last in work.db.execute(spans))
    taken, reached = np.zeros(len(times), bool), None
    for first, last in found:
        start = reached if reached is not None and first - reached <= _PAUSE else first
        reached = max(last, start)
        taken[np.searchsorted(times, start) : np.searchsorted(times, reached, "right")] = True
    return taken

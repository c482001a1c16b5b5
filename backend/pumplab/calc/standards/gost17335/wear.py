"""The wearing parts, measured before and after a reliability test: GOST 17335 2.4.17.2."""

from dataclasses import dataclass

import numpy as np

from pumplab.calc.checks import some
from pumplab.calc.fields import Column, Field, Mask
from pumplab.calc.forms.log import PART, RUNNING_HOURS, Log
from pumplab.calc.messages import message
from pumplab.calc.outcome import ByField, Outcome
from pumplab.calc.standards.gost17335.conditions import clause

FEATURE = Column("feature", kind="text", label="gost17335.feature")
SIZE = Column("size", "length", unit="mm", measured=True, minimum=0, label="gost17335.size")
MOST_WEAR = Column("wear_limit", "length", unit="mm", minimum=0, label="gost17335.wear_limit", digits=3)
COLUMNS = (FEATURE, SIZE, MOST_WEAR)

BEFORE = Field("size_before", "length", unit="mm", label="gost17335.size_before", digits=3)
AFTER = Field("size_after", "length", unit="mm", label="gost17335.size_after", digits=3)
WEAR = Field("wear", "length", unit="mm", label="gost17335.wear", digits=3)


@dataclass
class _Piece:
    """One dimension of one part, from its fitting to its change or the end. The places are rows of the log."""

    part: str
    feature: str | None
    first: int
    last: int
    limit: float = np.nan

    @property
    def name(self) -> str:
        return f"{self.part}, {self.feature}" if self.feature else self.part


def measured(log: Log) -> Mask:
    return log.events("inspection") & log.rows.filled(SIZE) & log.rows.filled(PART)


def before_and_after(log: Log) -> tuple[Mask, Mask]:
    """The measurements made before the first running hour, and after the last one."""
    ended = (log.hours == log.total_hours) & (log.hours > 0) & ~log.running
    return measured(log) & (log.hours == 0), measured(log) & ended


def _pieces(log: Log) -> list[_Piece]:
    parts, features, limits = log.rows.texts(PART), log.rows.texts(FEATURE), log.rows[MOST_WEAR]
    changes = log.events("part_change")
    fitted: dict[str, dict[str, _Piece]] = {}
    pieces = []
    for index in np.flatnonzero(measured(log) | changes).tolist():
        part, feature = parts[index] or "", features[index]
        if changes[index]:
            fitted.pop(part.casefold(), None)
            continue
        new = _Piece(part, feature, index, index)
        piece = fitted.setdefault(part.casefold(), {}).setdefault((feature or "").casefold(), new)
        if piece is new:
            pieces.append(piece)
        piece.last, piece.limit = index, float(np.fmin(piece.limit, limits[index]))
    return pieces


def judge_wear(out: Outcome, log: Log) -> None:
    number, pieces, (before, after) = clause("2.4.17.2"), _pieces(log), before_and_after(log)
    names = {piece.name.casefold(): piece.name for piece in pieces}
    both = {each.name.casefold() for each in pieces if before[each.first]}
    both &= {each.name.casefold() for each in pieces if after[each.last]}
    lacking = [name for key, name in names.items() if key not in both]
    if lacking:
        found = message("gost17335.check.wear.lacking", parts=some(lacking))
    else:
        found = message("check.complete.all" if pieces else "check.not_known")
    judge = out.condition(number, "gost17335.check.wear", advice="gost17335.check.wear.advice")
    judge.holds(bool(pieces) and not lacking, found, message("gost17335.check.wear.required"))

    firsts, lasts = (np.array([getattr(each, end) for each in pieces], dtype=np.intp) for end in ("first", "last"))
    sizes, hours = log.rows[SIZE], log.hours[lasts] - log.hours[firsts]
    # Sizes far exceed their difference, whose last bits are therefore noise.
    wear = np.where(hours > 0, np.round(np.abs(sizes[lasts] - sizes[firsts]), 12), np.nan)
    limits = np.array([piece.limit for piece in pieces])
    if (limited := np.flatnonzero(np.isfinite(limits))).size:
        out.limit(number, WEAR).at_most(wear[limited], limits[limited], at=lambda index: pieces[limited[index]].name)
    columns: ByField = {
        PART: [piece.part for piece in pieces],
        FEATURE: [piece.feature for piece in pieces],
        BEFORE: np.where((hours > 0) | ~after[firsts], sizes[firsts], np.nan),
        AFTER: np.where((hours > 0) | after[lasts], sizes[lasts], np.nan),
        RUNNING_HOURS: hours,
        WEAR: wear,
        MOST_WEAR: limits,
    }
    out.table("wear", "gost17335.table.wear", columns)
    keys = [each.name for each in columns]
    out.results["wear"] = [dict(zip(keys, row, strict=True)) for row in zip(*columns.values(), strict=True)]

"""Checks on the instruments: their uncertainty, their class and the part of the scale in use."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pumplab.calc.checks import not_above, requirement
from pumplab.calc.fields import Array, Column, Field
from pumplab.calc.messages import Measure, Message, message
from pumplab.calc.outcome import Outcome
from pumplab.calc.uncertainty import Term, relative


def judge_uncertainty(
    out: Outcome,
    clause: str,
    of: Field,
    terms: Sequence[Term],
    value: Array,
    most: float,
    *,
    subject: Message | None = None,
) -> None:
    """The terms' total, in % of `value`, may be `most`. That binds at `out.decisive`, and warns elsewhere.

    Without a decisive point it binds everywhere. A source without an uncertainty makes it `not_checked`, unless the
    other sources already exceed the limit. No terms, no check.
    """
    if not terms or out.points is None:
        return
    percent = relative(terms, value)
    subject = subject or message("check.instrument.uncertainty", quantity=of.words)
    known = np.isfinite(percent)
    over = known & ~not_above(percent, most)
    at_decisive = out.decisive is not None and bool(known[out.decisive])
    binding = np.arange(len(value)) == out.decisive if at_decisive else known
    judge = out.condition(clause, subject, "%", "check.instrument.advice")
    by_share = sorted(terms, key=lambda term: -np.fmax.reduce(term.contribution[binding], initial=0))
    judge = replace(judge, sources=tuple(dict.fromkeys(term.source.name for term in by_share)))
    required = requirement(None, Measure(most, "%"))
    unstated = [term.source.words for term in terms if not term.stated and np.isfinite(term.reading[binding]).any()]
    if not binding.any() or (unstated and not over[binding].any()):
        judge.holds(None, message("check.instrument.unstated", names=unstated or [of.words]), required)
    else:
        worst = int(np.argmax(np.where(binding, percent, -1)))
        found = message("check.at", value=Measure(percent[worst], "%"), place=out.points.place(worst))
        judge.holds(not over[worst], found, required)
    if elsewhere := np.flatnonzero(over & ~binding).tolist():
        labels = out.points.named(elsewhere)
        found = message("check.instrument.up_to", value=Measure(percent[elsewhere].max(), "%"), points=labels)
        out.warn(
            message("check.instrument.elsewhere", subject=subject),
            found,
            required,
            "check.instrument.advice_elsewhere",
            clause,
        )


def judge_class(out: Outcome, clause: str, column: Column, terms: Sequence[Term], most: float) -> None:
    """The accuracy class of a column's instrument; without one, the uncertainty among `terms` stands in for it."""
    own = [term for term in terms if term.source.name == column.name]
    if not own:
        return
    subject = message("check.instrument.accuracy_class", quantity=column.words)
    if (accuracy_class := out.record.instrument(column).accuracy_class) is not None:
        out.condition(clause, subject, advice="check.instrument.advice").at_most(accuracy_class, most)
    else:
        judge_column(out, clause, column, own, most, subject=subject)


def judge_column(
    out: Outcome, clause: str, column: Column, terms: Sequence[Term], most: float, *, subject: Message | None = None
) -> None:
    """The uncertainty of one column among `terms`, in % of its own reading. No check if they do not use it."""
    for term in terms:
        if term.source.name == column.name and not term.random:
            alone = Term(column, term.reading, term.size, np.ones(len(term.size)), stated=term.stated)
            judge_uncertainty(out, clause, column, [alone], term.reading, most, subject=subject)
            return


def judge_scale(out: Outcome, clause: str, column: Column, reading: float | None, low: float, high: float) -> None:
    """`reading` must lie between two shares of the instrument's scale, such as 1/3 and 2/3."""
    subject = message("check.instrument.scale", quantity=column.words)
    judge = out.condition(clause, subject, column, "check.instrument.advice_scale")
    if (span := out.record.instrument(column).range) is None:
        required = message(
            "check.instrument.share", low=Measure(round(100 * low), "%"), high=Measure(round(100 * high), "%")
        )
        judge.holds(None, message("check.instrument.no_range"), required)
    else:
        judge.within(reading, span[0] + low * (span[1] - span[0]), span[0] + high * (span[1] - span[0]))

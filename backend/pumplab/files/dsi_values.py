"""The numbers of a D-SI quantity, in coherent SI: single values, lists, and hybrids of several units."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from xml.etree.ElementTree import Element

import numpy as np

from pumplab.calc.fields import Array
from pumplab.calc.messages import InputError
from pumplab.calc.record.corrections import MOST_POINTS
from pumplab.calc.record.values import refusal, shown
from pumplab.calc.units import LARGEST
from pumplab.files.dsi_units import SiUnit, parse_dsi_unit
from pumplab.files.safe_xml import text_of

USUAL_K = 2.0
_NUMBER = re.compile(r"[+-]?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,3})?")
_FORMS = ("real", "realListXMLList", "realList")


@dataclass(frozen=True)
class Values:
    """NaN stands for what the certificate leaves open."""

    differences: Array
    """The values, taken as differences: 1 °C is 1 K."""
    offsets: Array
    steps: Array
    """One in the last place written."""
    uncertainty: Array
    k: Array
    units: list[SiUnit]
    """Each unit that they are given in."""

    @property
    def absolute(self) -> Array:
        return self.differences + self.offsets

    @property
    def unit(self) -> SiUnit:
        return self.units[0]


def read_values(quantity: Element) -> Values | None:
    """`None` if it holds no numbers. Of a hybrid, the first form with a known unit counts: that is the one in SI."""
    forms, refusals = [], []
    for form in [each for each in (*quantity, *quantity.iterfind("hybrid/*")) if each.tag in _FORMS][:10]:
        try:
            forms.append(_real_list(form) if form.tag == "realList" else _plain(form))
        except InputError as error:
            if error.problems[0].message.code != "dcc.unknown_unit":
                raise
            refusals.append(error)
    if not forms:
        if refusals:
            raise refusals[0]
        return None
    first = forms[0]
    alike = [each for each in forms if each.unit.powers == first.unit.powers and each.k.shape == first.k.shape]
    stated = next((each for each in alike if np.isfinite(each.uncertainty).any()), first)
    return replace(first, uncertainty=stated.uncertainty, k=stated.k, units=[each.unit for each in alike])


def relative_uncertainty(quantity: Element) -> Array | None:
    """As a fraction."""
    form = quantity.find("relativeUncertainty/*")
    return None if form is None else np.abs(_plain(form).differences)


def spread(values: Array, count: int) -> Array:
    """One value stands for all the points."""
    if len(values) not in (1, count):
        raise refusal("dcc.uneven", found=len(values), count=count)
    return np.broadcast_to(values, count)


def _plain(form: Element, list_unit: str = "") -> Values:
    words = _words(form, "value")
    names = _words(form, "unit") or [list_unit]
    if not words:
        raise refusal("dcc.not_a_number", text="")
    known = {name: parse_dsi_unit(name) for name in dict.fromkeys(names)}
    units, count = [known[name] for name in names], len(words)
    if len({unit.powers for unit in units}) > 1:
        raise refusal("dcc.mixed_units")
    factors = spread(np.array([unit.factor for unit in units]), count)
    offsets = spread(np.array([unit.offset for unit in units]), count)
    numbers = _numbers(words)
    steps = np.array([10.0 ** min(int(Decimal(w).as_tuple().exponent), 12) if w != "NaN" else 0 for w in words])
    size, k = _uncertainty(form, count)
    return Values(numbers * factors, offsets, steps * factors, size * factors, k, units[:1])


def _real_list(form: Element) -> Values:
    """A list of single values, which may share their unit and their uncertainty."""
    reals = form.findall("real")
    if not 0 < len(reals) <= MOST_POINTS:
        raise refusal("dcc.too_many_points", limit=MOST_POINTS) if reals else refusal("dcc.not_a_number", text="")
    parts = [_plain(real, text_of(form.find("listUnit"))) for real in reals]
    if len({part.unit.powers for part in parts}) > 1:
        raise refusal("dcc.mixed_units")
    names = ("differences", "offsets", "steps", "uncertainty", "k")
    joined = {name: np.concatenate([getattr(part, name)[:1] for part in parts]) for name in names}
    shared = next((each for each in form if each.tag.startswith("list") and len(each)), None)
    if shared is not None and np.isnan(joined["uncertainty"]).all():
        size, joined["k"] = _uncertainty(shared, len(parts))
        joined["uncertainty"] = size * parts[0].unit.factor
    return Values(**joined, units=parts[0].units)


def _uncertainty(form: Element, count: int) -> tuple[Array, Array]:
    size, k = (spread(each, count) for each in _stated_uncertainty(form))
    if (size < 0).any() or (np.isfinite(size) & ~(k >= 1)).any():
        raise refusal("dcc.bad_uncertainty")
    return size, k


def _stated_uncertainty(form: Element) -> tuple[Array, Array]:
    """The expanded uncertainty and its coverage factor, by the element names of D-SI 2.2 or of earlier versions."""
    if expanded := _words(form, ".//valueExpandedMU") or _words(form, ".//uncertainty"):
        return _numbers(expanded), _numbers(_words(form, ".//coverageFactor") or [str(USUAL_K)])
    if standard := _words(form, ".//valueStandardMU") or _words(form, ".//standardUnc"):
        return USUAL_K * _numbers(standard), np.array([USUAL_K])
    return np.array([np.nan]), np.array([np.nan])


def _words(form: Element, path: str) -> list[str]:
    text = form.findtext(path) or form.findtext(f"{path}XMLList") or ""
    if len(words := text.split(maxsplit=MOST_POINTS)) > MOST_POINTS:
        raise refusal("dcc.too_many_points", limit=MOST_POINTS)
    return words


def _numbers(words: list[str]) -> Array:
    for word in words:
        if word != "NaN" and not (_NUMBER.fullmatch(word) and abs(float(word)) <= LARGEST):
            raise refusal("dcc.not_a_number", text=shown(word))
    return np.array(words, dtype=float)

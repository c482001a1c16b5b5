"""A certificate's points as an instrument's errors, and as what a record takes."""

from collections.abc import Sequence

import numpy as np

from pumplab.calc.checks import not_above
from pumplab.calc.corrections import Correction
from pumplab.calc.fields import Column
from pumplab.calc.record.corrections import read_corrections
from pumplab.calc.record.values import Problems
from pumplab.calc.units import DIMENSIONS, find_unit, parse_quantity, parse_uncertainty, split_quantity
from pumplab.calibration.models import Certificate, Instrument
from pumplab.platform.database import Json
from pumplab.platform.languages import Language, format_number, unit_label


def error_of(point: Json) -> float:
    """Without the noise of binary subtraction, as both terms were written in decimals."""
    return float(f"{point['indicated'] - point['reference']:.10g}")


def allowed_error(instrument: Instrument, reference: float, unit: str, tolerance: str | None = None) -> float | None:
    """In `unit`: the given tolerance, else the instrument's, else its class of its span."""
    dimension = instrument.dimension
    scale = DIMENSIONS[dimension].units[unit]
    if stated := tolerance or instrument.tolerance:
        return parse_uncertainty(stated, dimension).at(scale.to_fixed(reference)) / scale.factor
    if instrument.accuracy_class and instrument.range_low and instrument.range_high:
        span = parse_quantity(instrument.range_high, dimension) - parse_quantity(instrument.range_low, dimension)
        return span * instrument.accuracy_class / 100 / scale.factor
    return None


def in_tolerance(instrument: Instrument, point: Json, unit: str, tolerance: str | None = None) -> bool | None:
    allowed = allowed_error(instrument, point["reference"], unit, tolerance)
    return None if allowed is None else bool(not_above(abs(error_of(point)), allowed))


def found_out_of_tolerance(instrument: Instrument, certificate: Certificate) -> bool:
    return any(in_tolerance(instrument, point, certificate.unit or "") is False for point in certificate.as_found)


def correction_by(certificate: Certificate, points: Sequence[Json], method: str) -> Json:
    """An entry of a record's `corrections`."""
    pairs = sorted([point["indicated"], point["reference"]] for point in points)
    entry = {"certificate": certificate.number, "method": method, "unit": certificate.unit, "points": pairs}
    return entry | {"degree": certificate.degree} if method == "polynomial" else entry


def read_correction(entry: Json, dimension: str) -> Correction:
    """Raises `InputError` for an entry that a record could not hold."""
    problems = Problems()
    read = read_corrections({"value": [entry]}, {"value": Column("value", dimension)}, problems)
    problems.raise_any()
    return read["value"][0]


def corrected_values(entry: Json, dimension: str, values: Sequence[float], unit: str) -> list[float]:
    scale = DIMENSIONS[dimension].units[unit]
    fixed = scale.to_fixed(np.array(values, dtype=float))
    return [float(value) for value in scale.from_fixed(fixed + read_correction(entry, dimension).correction(fixed))]


def uncertainty_by(certificate: Certificate) -> str | Json:
    """For a record's `uncertainty`. At 95 %, taken as k = 2; an error left uncorrected is added (GUM F.2.4.5)."""
    if not certificate.points:
        return certificate.uncertainty
    uncorrected = certificate.correction == "none"
    largest: dict[float, float] = {}
    for point in certificate.points:
        size = 2 * point["uncertainty"] / point["k"] + (abs(error_of(point)) if uncorrected else 0)
        at = point["indicated" if uncorrected else "reference"]
        largest[at] = max(size, largest.get(at, 0))
    return {"unit": certificate.unit, "points": sorted(map(list, largest.items()))}


def uncertainty_text(certificate: Certificate, language: Language) -> str:
    stated = uncertainty_by(certificate)
    if isinstance(stated, str):
        number, written = split_quantity(stated.lstrip("±+/- "), certificate.instrument.dimension)
        unit = find_unit(written, certificate.instrument.dimension)
        return f"{format_number(number, language)} {unit_label(unit.symbol if unit else written, language)}"
    sizes = [size for _, size in stated["points"]]
    ends = dict.fromkeys(format_number(float(f"{size:.2g}"), language) for size in (min(sizes), max(sizes)))
    return f"{' … '.join(ends)} {unit_label(stated['unit'], language)}"

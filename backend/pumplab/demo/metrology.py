"""A chain of three levels behind the water bench's flowmeter, and a flowmeter that is found to have drifted."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from sqlalchemy import select

from pumplab.attachments.service import Upload
from pumplab.calibration.certificates import add_certificate
from pumplab.calibration.models import Instrument
from pumplab.calibration.schemas import CertificateIn, CheckIn, InstrumentIn
from pumplab.calibration.service import add_check, create_instrument
from pumplab.demo.cast import Cast
from pumplab.demo.scan import certificate_scan

CALIBRATOR = "Example Calibration Services"
ACCREDITATION = "EX-0042 (fictional)"
DRIFTED = "FT-601"
_FLOWS = (1.5, 5, 10, 20, 30, 45, 60)  # m³/h


def tagged(cast: Cast, tag: str) -> Instrument:
    return cast.engineer.system.db.scalars(select(Instrument).where(Instrument.tag == tag)).one()


def establish_chains(cast: Cast, today: date) -> None:
    prover = _meter(cast, "REF-01", "Piston prover", "0.05 %", "Standards room", months=36)
    national = {"laboratory": "Example National Metrology Institute", "issuer": "national", "uncertainty": "0.03 %"}
    _certify(cast, prover, "ENMI-7741", today - timedelta(days=900), [], **national)
    master = _meter(cast, "REF-02", "Coriolis master meter", "0.15 %", "Standards room", months=24)
    _certify(cast, master, "IH-0031", today - timedelta(days=560), [prover], as_found=_points(0.03, 0.08))

    flowmeter = _meter(cast, "FT-101", "Electromagnetic flowmeter", "0.5 %", "Hall A")
    _certify(cast, flowmeter, "IH-0034", today - timedelta(days=520), [master], as_found=_points(0.1, 0.3))
    _certify(cast, flowmeter, "IH-0047", today - timedelta(days=160), [master], as_found=_points(0.22, 0.3))
    for days, indicated in ((340, 30.05), (70, 30.08)):
        day = today - timedelta(days=days)
        check = CheckIn(checked_on=day, reference=30, indicated=indicated, unit="m3/h", against_id=master.id)
        cast.engineer.does(add_check, flowmeter.id, check)

    drifting = _meter(cast, DRIFTED, "Turbine flowmeter", "0.5 %", "Hall A")
    _certify(cast, drifting, "IH-0041", today - timedelta(days=350), [master], as_found=_points(0.04, 0.3))


def find_drift(cast: Cast, today: date) -> None:
    """Entering the certificate opens a nonconformity."""
    points = {"as_found": _points(1.2, 0.3), "as_left": _points(0.02, 0.3)}
    _certify(cast, tagged(cast, DRIFTED), "IH-0058", today, [tagged(cast, "REF-02")], **points)


def _meter(cast: Cast, tag: str, name: str, tolerance: str, location: str, months: int = 12) -> Instrument:
    form = InstrumentIn(
        tag=tag,
        name=name,
        maker="Example Instruments",
        serial=f"EX{tag[-2:]}{len(name)}07",
        dimension="flow",
        range_low="0 m3/h",
        range_high="60 m3/h",
        tolerance=tolerance,
        interval_months=months,
        location=location,
    )
    return cast.engineer.does(create_instrument, form)


def _points(error: float, uncertainty: float) -> list[dict[str, float]]:
    """Both in % of the reading; the error grows a little towards the low end."""
    return [
        {
            "reference": flow,
            "indicated": round(flow * (1 + error / 100 * (0.98 + 0.6 / flow)), 4),
            "uncertainty": round(flow * uncertainty / 100, 4),
        }
        for flow in _FLOWS
    ]


def _certify(
    cast: Cast, instrument: Instrument, number: str, day: date, standards: Sequence[Instrument], **more: Any
) -> None:
    usual = {
        "number": number,
        "laboratory": "Example Pump Test Laboratory",
        "issuer": "in_house",
        "calibrated_on": day,
        "valid_until": day + timedelta(days=instrument.interval_months * 365 // 12 - 1),
        "unit": "m3/h",
        "standard_ids": [standard.id for standard in standards],
    }
    form = CertificateIn.model_validate(usual | more)
    scan = certificate_scan(form.laboratory, number, instrument.name, f"{day} to {form.valid_until}")
    cast.engineer.does(add_certificate, instrument.id, form, Upload(f"{number}.pdf", scan))

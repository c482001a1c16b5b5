"""Certificates' points, and a chain of standards, for tests."""

from datetime import timedelta


def points(error, uncertainty=0.2, flows=(1, 20, 50)):
    """Of a flowmeter that reads `error` % high."""
    return [{"reference": flow, "indicated": flow * (1 + error / 100), "uncertainty": uncertainty} for flow in flows]


def chain(lab, standard_dimension="flow"):
    """A prover, a master meter set against it, and the bench's flowmeter recalibrated against that."""
    prover = lab.instrument("PROVER", standard_dimension, number="N-1", issuer="national")
    own = {"issuer": "in_house", "unit": "m3/h", "as_found": points(0), "calibrated_on": lab.today - timedelta(days=9)}
    master = lab.instrument("MASTER", "flow", number="M-1", standard_ids=[prover["id"]], **own)
    meter = lab.certify(lab.bench["channels"]["flow"], number="W-1", standard_ids=[master["id"]], **own)
    assert meter.is_success, meter.text
    return prover, master, meter.json()

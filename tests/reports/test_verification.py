"""Whole reports of real evaluations: rendered, signed and verified. Verdicts are those of the computed cases."""

import io
import json
import os
import subprocess
import sys
from copy import deepcopy
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from hypothesis import given, settings
from hypothesis import strategies as st
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.signers import pdf_signer
from pypdf import PdfReader, PdfWriter
from typer.testing import CliRunner

from pumplab.cli.main import app
from pumplab.platform.languages import say
from pumplab.reports import attachments, signature
from pumplab.reports.pdf.render import render_report
from pumplab.reports.verification import differences, verify_report
from tests.reports import sample_reports as samples
from tests.reports.signing import authority, sign

SAVED = Path(__file__).parent / "saved"
PASSING, FAILING = "gost17335-inside-band", "gost17335-outside-band"


@pytest.fixture(scope="module")
def tests():
    return [samples.evaluated(samples.record(name), "ru", number=name) for name in (PASSING, FAILING)]


@pytest.fixture(scope="module")
def signed(tests):
    return sign(render_report(samples.report(tests, "ru")))


def reason(pdf, trust=None):
    found = verify_report(pdf, authority().ca_pem if trust is None else trust)
    return found.reason and found.reason.code.removeprefix("report.verify.")


def carrying(**documents):
    """An unsigned blank page with these attachments."""
    writer, file = PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    for kind, document in documents.items():
        writer.add_attachment(attachments.file_name(1, kind), json.dumps(document).encode())
    writer.write(file)
    return file.getvalue()


def test_a_signed_report_verifies(signed, tests):
    found = verify_report(signed, authority().ca_pem)
    assert found.valid
    assert (found.laboratory, found.signer) == ("Riverside Pump Test Laboratory", "Мария 李 (Example)")
    assert [test.verdict for test in found.tests] == ["pass", "fail"]
    reader = PdfReader(io.BytesIO(signed))
    assert json.loads(reader.attachments["test-002-record.json"][0]) == tests[1].record
    assert json.loads(reader.attachments["test-002-evaluation.json"][0]) == tests[1].evaluation
    assert reader.xmp_metadata.pdfaid_part == "3"
    said = subprocess.run(["pdfsig", "-nocert", "fd://0"], input=signed, capture_output=True).stdout.decode()
    assert "Signature is Valid" in said
    assert "Total document signed" in said


def test_a_russian_report_of_a_failed_pump(signed):
    pages = samples.pages(signed)
    assert "Насос не соответствует нормам" in pages[0]
    assert f"Страница {len(pages)} из {len(pages)}" in pages[-1]
    assert "Конец протокола" in pages[-1]


def test_a_chinese_report_of_a_passed_pump():
    pages = samples.pages(render_report(samples.report([samples.evaluated(samples.record(PASSING), "zh")], "zh")))
    first = pages[0].replace(" ", "")
    assert "检测结论合格" in first
    assert f"第1页，共{len(pages)}页" in first


def test_a_signature_made_by_the_first_release_still_holds():
    """Guards against change. The page is blank, so verification gets as far as looking for records."""
    assert (
        reason((SAVED / "blank-signed-by-0.1.pdf").read_bytes(), (SAVED / "ca-of-0.1.pem").read_bytes()) == "no_records"
    )


def test_a_whole_report_of_the_first_release_still_verifies():
    """Guards against change: a demonstration's report, with corrected readings, as release 0.1 issued it."""
    assert reason((SAVED / "report-of-0.1.pdf").read_bytes(), (SAVED / "ca-of-report-of-0.1.pem").read_bytes()) is None


def test_a_byte_changed_anywhere_is_rejected(signed):
    for position in range(0, len(signed), len(signed) // 150):
        assert reason(signed[:position] + bytes([signed[position] ^ 1]) + signed[position + 1 :])


def test_a_well_formed_later_revision_is_rejected(signed):
    writer, revised = IncrementalPdfFileWriter(io.BytesIO(signed)), io.BytesIO()
    writer.update_root()
    writer.write(revised)
    assert reason(revised.getvalue()) == "length"


def test_only_the_given_authority_is_trusted(signed):
    namesake = (SAVED / "ca-of-0.1.pem").read_bytes()
    assert reason(signed, namesake) == "untrusted"
    assert reason(signed, namesake + authority().ca_pem) is None
    assert reason(signed, x509.load_pem_x509_certificate(namesake).public_bytes(Encoding.DER)) == "bad_trust"


def test_carrying_the_trusted_root_is_not_enough(tests):
    other = signature.generate_authority("Riverside Pump Test Laboratory")
    mixed = signature.Authority(authority().ca_pem, other.certificate_pem, other.key_pem)
    assert reason(sign(carrying(record=tests[0].record, evaluation=tests[0].evaluation), mixed)) == "bad_certificate"


def test_a_report_outlives_its_certificate(tests, monkeypatch):
    class LongAgo(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) - timedelta(days=41 * 365)

    for module in (signature, pdf_signer):
        monkeypatch.setattr(module, "datetime", LongAgo)
    old = signature.generate_authority("Old")
    pdf = sign(carrying(record=tests[0].record, evaluation=tests[0].evaluation), old)
    monkeypatch.undo()
    assert x509.load_pem_x509_certificate(old.certificate_pem).not_valid_after_utc < datetime.now(UTC)
    assert reason(pdf, old.ca_pem) is None


def test_signed_results_that_the_record_does_not_give_are_rejected(tests):
    failed = tests[1]
    pdf = sign(carrying(record=failed.record, evaluation=failed.evaluation | {"verdict": "pass"}))
    said = say(verify_report(pdf, authority().ca_pem).reason)
    assert 'verdict is "pass" in the report, but evaluates to "fail"' in said
    assert reason(sign(carrying(record=failed.record))) == "bad_attachment"
    assert reason(sign(carrying(record=failed.record, evaluation={}))) == "bad_attachment"
    assert reason(sign(carrying(record={}, evaluation=failed.evaluation))) == "refused"


def test_the_command_tells_a_later_formula_from_a_broken_signature(tests, tmp_path, monkeypatch):
    """An earlier release is played by another version number, and results that today's formulas do not give."""
    earlier = deepcopy(tests[0].evaluation)
    for point in earlier["points"][:2]:
        point["flow"] *= 1.001
    monkeypatch.setattr(signature, "__version__", "0.0.9")
    (tmp_path / "old.pdf").write_bytes(sign(carrying(record=tests[0].record, evaluation=earlier)))
    (tmp_path / "ca.pem").write_bytes(authority().ca_pem)
    arguments = ["verify", str(tmp_path / "old.pdf"), "--trust", str(tmp_path / "ca.pem")]
    done = CliRunner().invoke(app, arguments, env={"LC_ALL": "C.UTF-8"})
    assert done.exit_code == 1
    for said in ("the signature holds", "Pumplab 0.0.9 issued it", "points[0].flow", "points[1].flow"):
        assert said in done.stderr


def test_findings_count_and_wording_does_not(tests):
    stored = tests[0].evaluation

    def paths(change):
        fresh = deepcopy(stored)
        change(fresh)
        return [path for path, _, _ in differences(stored, fresh)]

    flow, check = stored["points"][1]["flow"], stored["checks"][0]
    assert paths(lambda fresh: fresh["points"][1].update(flow=flow * (1 + 1e-6))) == ["points[1].flow"]
    assert paths(lambda fresh: fresh["points"][1].update(flow=None)) == ["points[1].flow"]
    assert paths(lambda fresh: fresh["points"][1].pop("flow")) == ["points[1].flow"]
    assert paths(lambda fresh: fresh["points"].pop()) == ["points.length"]
    assert paths(lambda fresh: fresh["checks"][0].update(status="waived")) == [f"checks.{check['id']}"]
    assert paths(lambda fresh: fresh["checks"].pop(0)) == [f"checks.{check['id']}"]

    assert paths(lambda fresh: fresh["points"][1].update(flow=flow * (1 + 1e-12), added_later=1)) == []
    assert paths(lambda fresh: fresh["checks"][0].update(message="Other words")) == []
    assert paths(lambda fresh: fresh["checks"].insert(0, {"id": "added_later", "status": "warning"})) == []
    assert paths(lambda fresh: fresh.update(charts=[], tables=[], added_later=1)) == []


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.sampled_from([b"", b"%PDF-1.7\n", b"%PDF-/ByteRange [0 30 34 6]<30"]), st.binary(max_size=12))
def test_any_other_file_gets_a_reason(start, rest):
    assert reason(start + rest) in {"not_pdf", "unsigned", "length", "damaged"}


def test_the_command_needs_no_server_and_no_pango(signed, tmp_path):
    (tmp_path / "report.pdf").write_bytes(signed)
    (tmp_path / "ca.pem").write_bytes(authority().ca_pem)
    barred = "import sys; sys.modules.update(dict.fromkeys(['weasyprint', 'sqlalchemy', 'psycopg', 'celery']))"
    program = f"{barred}; from pumplab.cli.main import main; main()"
    command = [sys.executable, "-c", program, "verify", "report.pdf", "--trust", "ca.pem"]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | {"LC_ALL": "C.UTF-8"}, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("Valid: report.pdf")


@pytest.mark.parametrize(("name", "said"), [("longer.pdf", "bytes were added"), ("absent.pdf", "cannot be read")])
def test_the_command_rejects_with_a_reason(name, said, signed, tmp_path):
    (tmp_path / "longer.pdf").write_bytes(signed + b"\n")
    (tmp_path / "ca.pem").write_bytes(authority().ca_pem)
    arguments = ["verify", str(tmp_path / name), "--trust", str(tmp_path / "ca.pem")]
    done = CliRunner().invoke(app, arguments, env={"LC_ALL": "C.UTF-8"})
    assert done.exit_code == 1
    assert said in done.stderr

"""A laboratory's own certificate, and time stamps. OpenSSL and Poppler are the independent judges."""

import re
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from asn1crypto import cms, pem
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import NoEncryption, pkcs12
from cryptography.x509.oid import ExtendedKeyUsageOID
from pyhanko.sign.signers import pdf_signer

from pumplab.calc.messages import InputError
from pumplab.platform.languages import say
from pumplab.reports import signature
from pumplab.reports.authority import pkcs12 as reader
from pumplab.reports.authority import stamp_service
from pumplab.reports.authority.pkcs12 import read_pkcs12
from pumplab.reports.authority.stamp_service import StampError, StampService
from pumplab.reports.seal import RejectedError, check_seal
from pumplab.reports.verification import verify_signature
from tests.reports.pki import PASSPHRASE, issue, public_issuer, stamp_server
from tests.reports.signing import blank_pdf


def own(name="Riverside Laboratory", **options):
    root, issuer = public_issuer()
    return read_pkcs12(issue(name, issuer, **options).pkcs12(root, issuer), PASSPHRASE)


def signed_by(authority, stamps=None):
    return signature.sign_pdf(blank_pdf(), authority, signer_name="A", reason="B", stamps=stamps)


def rejection(pdf, trust):
    try:
        verify_signature(pdf, trust)
    except RejectedError as error:
        return error.reason.code.removeprefix("report.verify.")
    return None


def test_a_public_issuer_vouches_only_for_the_signers_that_are_named_beside_it():
    root, issuer = public_issuer()
    ours, theirs = own(), own("Another customer of the issuer")
    served = ours.certificate_pem + ours.ca_pem
    pdf = signed_by(ours)
    found, _ = verify_signature(pdf, served)
    assert (found.laboratory, found.issuer, found.stamp) == ("Riverside Laboratory", "Example Documents CA", None)
    assert [rejection(pdf, trust) for trust in (root.pem, issuer.pem, ours.certificate_pem)] == [None] * 3
    assert rejection(signed_by(theirs), served) == "untrusted"
    assert rejection(pdf, issue("Example Root", ca=True, key=issuer.key).pem) == "untrusted"


def test_a_certificate_without_its_issuers_or_a_self_signed_one_signs():
    for holder in (issue("Alone", public_issuer()[1]), issue("Self-signed"), issue("Self-signed root", ca=True)):
        assert rejection(signed_by(read_pkcs12(holder.pkcs12(passphrase=""), "")), holder.pem) is None


def test_an_unfit_file_is_refused_with_its_cause():
    root, issuer = public_issuer()
    lapsed = issue("Lapsed issuer", root, ca=True, days=(-9, -1))
    files = [
        ("out_of_date", issue("L", issuer, days=(-9, -1)).pkcs12()),
        ("out_of_date", issue("L", issuer, days=(1, 9)).pkcs12()),
        ("out_of_date", issue("L", lapsed).pkcs12(lapsed)),
        ("weak", issue("L", issuer, key=rsa.generate_private_key(65537, 1024)).pkcs12()),
        ("weak", issue("L", issuer, key=ec.generate_private_key(ec.SECP256R1())).pkcs12()),
        ("purpose", issue("L", issuer, usage="key_encipherment").pkcs12()),
        ("purpose", issue("L", issuer, purpose=ExtendedKeyUsageOID.SERVER_AUTH).pkcs12()),
        ("purpose", issuer.pkcs12(root)),
        ("trial", issue("L", holder := issue("No issuer", issuer, key=root.key)).pkcs12(holder, issuer)),
        ("wrong_passphrase", issue("L", issuer).pkcs12(passphrase="another")),
        ("not_pkcs12", root.pem),
        ("not_pkcs12", pem.unarmor(root.pem)[2]),
        ("not_pkcs12", issue("L", issuer).pkcs12()[:-40]),
        ("not_pkcs12", b""),
        ("too_large", b"0" * 200_000),
    ]
    files.append(("incomplete", pkcs12.serialize_key_and_certificates(b"", None, root.certificate, [], NoEncryption())))
    for cause, file in files:
        with pytest.raises(InputError) as refusal:
            read_pkcs12(file, "" if cause == "incomplete" else PASSPHRASE)
        said = refusal.value.problems[0].message
        assert said.code == f"signing.key.{cause}", say(said, "ru")


def test_a_report_outlives_the_laboratorys_own_certificate(monkeypatch):
    class LongAgo(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) - timedelta(days=500)

    for module in (signature, pdf_signer, reader):
        monkeypatch.setattr(module, "datetime", LongAgo)
    old = own(days=(-600, -400))
    pdf = signed_by(old)
    monkeypatch.undo()
    assert rejection(pdf, old.certificate_pem + old.ca_pem) is None
    with pytest.raises(InputError):
        signed_by(old)


def test_a_time_stamp_is_genuine_and_cannot_be_altered_or_removed(tmp_path, monkeypatch):
    authority = own()
    with stamp_server(tmp_path, monkeypatch) as server:
        pdf = signed_by(authority, StampService(server.url))
    found, _ = verify_signature(pdf, authority.ca_pem)
    assert found.stamp.service == "Example Time Service"
    assert abs(found.stamp.at - datetime.now(UTC)) < timedelta(minutes=10)
    said = subprocess.run(["pdfsig", "-nocert", "fd://0"], input=pdf, capture_output=True).stdout.decode()
    assert "Signature is Valid" in said

    start, end = re.search(rb"/Contents <([0-9A-F]+)>", pdf).span(1)
    structure = cms.ContentInfo.load(bytes.fromhex(pdf[start:end].decode()))
    whole, signer = structure.dump(), structure["content"]["signer_infos"][0]
    token = signer["unsigned_attrs"][0]["values"][0].dump()
    (tmp_path / "token").write_bytes(token)
    (tmp_path / "signature").write_bytes(signer["signature"].native)
    command = ["openssl", "ts", "-verify", "-token_in", "-in", "token", "-data", "signature", "-CAfile", "root.pem"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0

    def accepted(changed):
        forged = pdf[:start] + changed.hex().upper().encode().ljust(end - start, b"0") + pdf[end:]
        try:
            return bool(check_seal(forged, [pem.unarmor(authority.certificate_pem)[2]]))
        except RejectedError:
            return False

    assert accepted(whole)
    first = whole.index(token)
    edges = [*range(first - 24, first + 70), *range(len(whole) - 285, len(whole) - 250)]
    places = [*range(0, len(whole), 53), *edges]
    assert [p for p in places if accepted(whole[:p] + bytes([whole[p] ^ 1]) + whole[p + 1 :])] == []
    del signer["unsigned_attrs"]
    assert not accepted(structure.dump(force=True))


def test_a_service_that_gives_no_sound_stamp_is_named_for_what_it_did(tmp_path, monkeypatch):
    def cause():
        with pytest.raises(StampError) as fault:
            StampService(server.url).check()
        return say(fault.value.reason)

    with stamp_server(tmp_path, monkeypatch) as server:
        moods = {"down": "HTTP 503", "moved": "HTTP 302", "refusing": "bad_alg", "babbling": "not a sound"}
        for server.mood, said in (moods | {"silent": "does not answer"}).items():
            assert said in cause()
        assert server.asked == 5, "a redirection is not followed"
        server.mood = "well"
        monkeypatch.setattr(stamp_service, "_CLOCK_ERROR", timedelta(seconds=-1))
        assert "apart" in cause()

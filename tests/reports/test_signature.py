"""Signing, and the seal over every byte. Poppler's pdfsig and pypdf are the independent judges."""

import io
import re
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from asn1crypto import pem
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import NameOID
from pypdf import PdfReader

from pumplab.calc.messages import InputError
from pumplab.reports import signature
from pumplab.reports.seal import RejectedError, check_seal
from tests.reports.signing import authority, blank_pdf, sign


@pytest.fixture(scope="module")
def signed():
    return sign(blank_pdf())


def rejection(pdf, by=None):
    try:
        check_seal(pdf, [pem.unarmor((by or authority()).ca_pem)[2]])
    except RejectedError as error:
        return error.reason.code.removeprefix("report.verify.")
    return None


def hex_string(pdf):
    """Where the signature's digits start, where its padding starts, and where it ends."""
    found = re.search(rb"/Contents <([0-9A-F]+?)(?:00)*(>)", pdf)
    return found.start(1), found.end(1), found.start(2)


def changed(pdf, position, byte):
    return pdf[:position] + bytes([byte]) + pdf[position + 1 :]


def test_pdfsig_calls_the_signature_valid_and_total(signed, tmp_path):
    (tmp_path / "signed.pdf").write_bytes(signed)
    said = subprocess.run(["pdfsig", "-nocert", tmp_path / "signed.pdf"], capture_output=True, text=True).stdout
    assert "Signature is Valid" in said
    assert "Total document signed" in said
    assert "ETSI.CAdES.detached" in said
    assert rejection(signed) is None


def test_the_signature_certifies_and_allows_no_change(signed):
    certification = PdfReader(io.BytesIO(signed)).root_object["/Perms"]["/DocMDP"]
    assert certification["/Reference"][0]["/TransformParams"]["/P"] == 1
    assert certification["/Name"] == "Мария 李 (Example)"


def test_the_authority_is_long_lived_and_hides_its_key():
    ca, certificate = map(x509.load_pem_x509_certificate, (authority().ca_pem, authority().certificate_pem))
    certificate.verify_directly_issued_by(ca)
    assert certificate.not_valid_after_utc > datetime.now(UTC) + timedelta(days=30 * 365)
    assert "PRIVATE" not in repr(authority())


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("国家泵类产品质量检验检测中心" * 9, "国家泵类产品质量检验检测中心国家泵类产品质"),
        ("Всероссийский институт насосостроения " * 9, "Всероссийский институт насосостро"),
        ("مختبر المضخات Pump 7", "مختبر المضخات"),
        ("Pumps 🚰 <b>,CN=x\x00\n", "Pumps <b>,CN=x"),
        (" ", "Test laboratory"),
    ],
)
def test_any_name_makes_an_authority_that_signs(name, kept, monkeypatch):
    generate = rsa.generate_private_key
    monkeypatch.setattr(rsa, "generate_private_key", lambda exponent, _: generate(exponent, 2048))
    named = signature.generate_authority(name)
    subject = x509.load_pem_x509_certificate(named.certificate_pem).subject
    assert subject.get_attributes_for_oid(NameOID.COMMON_NAME)[0].value == kept
    signed = sign(blank_pdf(), named)
    assert rejection(signed, named) is None
    assert rejection(signed) == "untrusted"


def test_an_expired_certificate_does_not_sign(monkeypatch):
    monkeypatch.setattr(signature, "_LIFETIME", timedelta(days=-1))
    with pytest.raises(InputError) as refusal:
        sign(blank_pdf(), signature.generate_authority("Old"))
    assert refusal.value.problems[0].message.code == "report.error.out_of_date"


def test_a_change_to_any_byte_of_the_signature_is_rejected(signed):
    """One digit of each byte of the CMS structure. The certificates and the padding are uniform, so are sampled."""
    start, padding, end = hex_string(signed)
    uniform = set(range(padding, end))
    for armoured in (authority().ca_pem, authority().certificate_pem):
        found = re.search(pem.unarmor(armoured)[2].hex().upper().encode(), signed)
        uniform.update(range(found.start() + 40, found.end()))
    digits = b"0123456789ABCDEF"
    positions = [position + position // 2 % 2 for position in range(start, end - 1, 2)]
    positions = [position for index, position in enumerate(positions) if position not in uniform or index % 7 == 0]
    accepted = [p for p in positions if not rejection(changed(signed, p, digits[digits.index(signed[p]) ^ 1]))]
    assert accepted == []


def test_a_change_to_any_byte_around_the_signature_is_rejected(signed):
    start, _, end = hex_string(signed)
    positions = [*range(0, start, 3), start - 1, end, *range(end + 1, len(signed), 3), len(signed) - 1]
    assert [p for p in positions if not rejection(changed(signed, p, signed[p] ^ 1))] == []


def test_another_spelling_of_the_same_signature_is_rejected(signed):
    start, padding, end = hex_string(signed)
    letters = [position for position in range(start, padding) if signed[position] in b"ABCDEF"]
    assert {rejection(changed(signed, p, signed[p] ^ 0x20)) for p in letters[::40]} == {"damaged"}
    assert {rejection(changed(signed, end - 1, space)) for space in b" \n\t\x00"} == {"damaged"}
    assert rejection(signed[: end - 2] + b"  " + signed[end:]) == "damaged"


def test_any_byte_added_or_removed_is_rejected(signed):
    for position in range(len(signed)):
        assert rejection(signed[:position] + signed[position + 1 :])
        assert rejection(signed[:position] + b"0" + signed[position:])
    assert {rejection(signed + tail) for tail in (b"\n", b" ", b"\x00", b"%")} == {"length"}

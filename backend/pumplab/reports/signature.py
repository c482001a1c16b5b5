"""The PAdES certification signature on a report, and the self-issued authority that signs unless another is set."""

import io
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from asn1crypto import keys as asn1_keys
from asn1crypto import pem
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import NameOID
from pyhanko.pdf_utils.generic import DictionaryObject, NameObject, TextStringObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko_certvalidator.registry import SimpleCertificateStore

from pumplab import __version__
from pumplab.calc.messages import InputError, Problem, message
from pumplab.reports.authority.stamp_service import StampService
from pumplab.reports.seal import DECLARATION, unsigned_parts

# RSA, because anyone can turn a valid ECDSA signature into a second valid one, and so change a signed file's bytes.
_KEY_BITS = 3072
_LIFETIME = timedelta(days=40 * 365)
_CLOCK_ERROR = timedelta(days=2)
_LONGEST_NAME = 64
"""In bytes of UTF-8, by the strictest reading of RFC 5280."""
_SIGNATURE_OVERHEAD = 1200
"""Room for the CMS structure and its attributes, in bytes."""


@dataclass(frozen=True)
class Authority:
    """`ca_pem` holds the issuers of the signing certificate, nearest first. `key_pem` is its key, unencrypted."""

    ca_pem: bytes
    certificate_pem: bytes
    key_pem: bytes = field(repr=False)


def generate_authority(laboratory_name: str) -> Authority:
    """A new root and one signing certificate under it. The root's key is dropped, so it can issue nothing more."""
    ca_key, key = (rsa.generate_private_key(65537, _KEY_BITS) for _ in range(2))
    name = _certificate_name(laboratory_name)
    ca_name = _distinguished(name, "Self-issued report authority")
    signer_name = _distinguished(name, "Test reports")
    return Authority(
        ca_pem=_issue(ca_name, ca_key, ca_name, ca_key),
        certificate_pem=_issue(signer_name, key, ca_name, ca_key),
        key_pem=key.private_bytes(
            serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        ),
    )


def sign_pdf(
    pdf: bytes, authority: Authority, *, signer_name: str, reason: str, stamps: StampService | None = None
) -> bytes:
    """The PDF with an invisible certification signature that allows no change. Not for a running event loop.

    Raises `StampError` if `stamps` gives no time stamp.
    """
    armoured = pem.unarmor(authority.certificate_pem + authority.ca_pem, multiple=True)
    certificate, *issuers = carried = [asn1_x509.Certificate.load(der) for _, _, der in armoured]
    if not certificate.not_valid_before <= datetime.now(UTC) <= certificate.not_valid_after:
        start, end = certificate.not_valid_before.date(), certificate.not_valid_after.date()
        raise InputError(Problem(message("report.error.out_of_date", start=str(start), end=str(end))))
    key = asn1_keys.PrivateKeyInfo.load(pem.unarmor(authority.key_pem)[2])
    chain = SimpleCertificateStore.from_certs(issuers)  # type: ignore[no-untyped-call]
    signer = signers.SimpleSigner(certificate, key, chain)
    metadata = signers.PdfSignatureMetadata(
        field_name="Certification",
        md_algorithm="sha256",
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
        name=signer_name,
        reason=reason,
    )
    sample = None if stamps is None else stamps.sample
    room = _SIGNATURE_OVERHEAD + certificate.public_key.byte_size + 2 * len(certificate.issuer.dump())
    room += sum(len(each.dump()) for each in carried) + (0 if sample is None else len(sample.dump()))
    signed = io.BytesIO()
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    declared = {"/Unsigned": unsigned_parts(carried, sample), "/Version": __version__}
    entries = {NameObject(name): TextStringObject(text) for name, text in declared.items()}
    writer.root[DECLARATION] = DictionaryObject(entries)  # type: ignore[no-untyped-call]
    writer.update_root()  # type: ignore[no-untyped-call]
    signers.sign_pdf(writer, metadata, signer, timestamper=stamps, bytes_reserved=2 * room, output=signed)
    return signed.getvalue()


def _certificate_name(name: str) -> str:
    """As much of the name as a certificate can hold. The report itself prints all of it."""
    kept = ""
    for word in name.split():
        longer = f"{kept} {''.join(filter(_comparable, word[:_LONGEST_NAME]))}".strip()
        shortened = longer.encode()[:_LONGEST_NAME].decode(errors="ignore").strip()
        if _comparable(shortened):
            kept = shortened
            if shortened != longer:
                break
    return kept or "Test laboratory"


def _comparable(name: str) -> bool:
    """Validators compare names by RFC 4518, which bars characters newer than Unicode 3.2 and mixed directions."""
    try:
        return bool(asn1_x509.Name.build({"common_name": name}).hashable) and name.isprintable()
    except (ValueError, IndexError):
        return False


def _distinguished(name: str, unit: str) -> x509.Name:
    parts = {NameOID.ORGANIZATIONAL_UNIT_NAME: unit, NameOID.COMMON_NAME: name}
    return x509.Name([x509.NameAttribute(oid, text) for oid, text in parts.items()])


def _issue(subject: x509.Name, key: rsa.RSAPrivateKey, issuer: x509.Name, issuer_key: rsa.RSAPrivateKey) -> bytes:
    is_ca = key is issuer_key
    now = datetime.now(UTC)
    usage = x509.KeyUsage(
        digital_signature=not is_ca,
        content_commitment=not is_ca,
        key_cert_sign=is_ca,
        crl_sign=is_ca,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - _CLOCK_ERROR)
        .not_valid_after(now + _LIFETIME)
        .add_extension(x509.BasicConstraints(ca=is_ca, path_length=0 if is_ca else None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(issuer_key.public_key()), critical=False)
        .sign(issuer_key, hashes.SHA256())
    )
    return certificate.public_bytes(serialization.Encoding.PEM)

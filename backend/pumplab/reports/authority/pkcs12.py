"""Reads a laboratory's own certificate and key, and refuses what could not sign a report that verifies."""

import io
from datetime import UTC, datetime

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat, pkcs12
from cryptography.x509.oid import ExtendedKeyUsageOID
from pyhanko.pdf_utils.generic import ArrayObject, NumberObject
from pyhanko.pdf_utils.writer import PageObject, PdfFileWriter

from pumplab.calc.messages import InputError, Value
from pumplab.platform.errors import bad_field
from pumplab.reports.authority.trust import is_authority, may_sign, path_up
from pumplab.reports.seal import RejectedError
from pumplab.reports.signature import Authority, sign_pdf
from pumplab.reports.verification import verify_signature

LARGEST_KB = 100
FEWEST_BITS = 2048
_OTHER_PURPOSES = {
    ExtendedKeyUsageOID.SERVER_AUTH,
    ExtendedKeyUsageOID.CLIENT_AUTH,
    ExtendedKeyUsageOID.CODE_SIGNING,
    ExtendedKeyUsageOID.TIME_STAMPING,
    ExtendedKeyUsageOID.OCSP_SIGNING,
}


def read_pkcs12(file: bytes, passphrase: str) -> Authority:
    """Raises `InputError`. Not for a running event loop."""
    if len(file) > LARGEST_KB * 1024:
        raise _unfit("too_large", limit=LARGEST_KB)
    if not file.startswith(b"\x30"):
        raise _unfit("not_pkcs12")
    try:
        key, certificate, others = pkcs12.load_key_and_certificates(file, passphrase.encode() or None)
    except (ValueError, TypeError, UnsupportedAlgorithm) as error:
        if "password" in str(error):
            raise bad_field("passphrase", "signing.key.wrong_passphrase") from None
        raise _unfit("not_pkcs12") from None
    if key is None or certificate is None:
        raise _unfit("incomplete")
    if not isinstance(key, rsa.RSAPrivateKey) or key.key_size < FEWEST_BITS:
        raise _unfit("weak", bits=FEWEST_BITS)
    path = path_up(certificate, others)
    for each in path:
        _check_dates(each)
    if not _is_for_documents(certificate) or (is_authority(certificate) and len(path) > 1):
        raise _unfit("purpose")
    authority = Authority(
        ca_pem=b"".join(each.public_bytes(Encoding.PEM) for each in path[1:]),
        certificate_pem=certificate.public_bytes(Encoding.PEM),
        key_pem=key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()),
    )
    _try_signing(authority)
    return authority


def _check_dates(certificate: x509.Certificate) -> None:
    start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if not start <= datetime.now(UTC) <= end:
        name = certificate.subject.rfc4514_string()
        raise _unfit("out_of_date", name=name, start=str(start.date()), end=str(end.date()))


def _is_for_documents(certificate: x509.Certificate) -> bool:
    """Each issuer has purposes of its own for documents, so only a certificate that is for other things is refused."""
    try:
        purposes = set(certificate.extensions.get_extension_for_class(x509.ExtendedKeyUsage).value)
    except x509.ExtensionNotFound:
        return may_sign(certificate)
    except ValueError:
        return False
    return may_sign(certificate) and not purposes <= _OTHER_PURPOSES


def _try_signing(authority: Authority) -> None:
    writer, blank = PdfFileWriter(), io.BytesIO()  # type: ignore[no-untyped-call]
    box = ArrayObject(map(NumberObject, (0, 0, 100, 100)))
    writer.insert_page(PageObject([], box))  # type: ignore[no-untyped-call]
    writer.write(blank)  # type: ignore[no-untyped-call]
    try:
        signed = sign_pdf(blank.getvalue(), authority, signer_name="Trial", reason="Trial")
        verify_signature(signed, authority.certificate_pem + authority.ca_pem)
    except RejectedError as error:
        raise _unfit("trial", fault=error.reason) from None
    except Exception:  # A certificate that the libraries cannot use fails in many ways.
        raise _unfit("purpose") from None


def _unfit(cause: str, /, **values: Value) -> InputError:
    return bad_field("file", f"signing.key.{cause}", **values)

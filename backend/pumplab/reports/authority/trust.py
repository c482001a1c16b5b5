"""Which certificates a file such as `ca.pem` vouches for."""

from collections.abc import Sequence

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.x509 import Certificate

_LONGEST_PATH = 10


def is_authority(certificate: Certificate) -> bool:
    try:
        return certificate.extensions.get_extension_for_class(x509.BasicConstraints).value.ca
    except x509.ExtensionNotFound:
        return False


def may_sign(certificate: Certificate) -> bool:
    """A certificate that names no usage allows all (RFC 5280 4.2.1.3)."""
    try:
        usage = certificate.extensions.get_extension_for_class(x509.KeyUsage).value
    except x509.ExtensionNotFound:
        return True
    return usage.digital_signature or usage.content_commitment


def issued_by(certificate: Certificate, issuer: Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(issuer)
    except (ValueError, TypeError, InvalidSignature, UnsupportedAlgorithm):
        return False
    return True


def path_up(certificate: Certificate, pool: Sequence[Certificate]) -> list[Certificate]:
    """The certificate, its issuer, and so on as far as the pool reaches."""
    path = [certificate]
    while len(path) < _LONGEST_PATH:
        issuer = next((one for one in pool if one not in path and issued_by(path[-1], one)), None)
        if issuer is None:
            break
        path.append(issuer)
    return path


def anchors(signer: Certificate, carried: Sequence[Certificate], trusted: Sequence[Certificate]) -> list[Certificate]:
    """The trusted certificates on the signer's path. None means that the signer is not trusted.

    A public authority has other customers. So where the trusted certificates name signers under an authority, it
    vouches for those alone.
    """
    found = [one for one in path_up(signer, [*trusted, *carried]) if one in trusted]
    if signer in found:
        return found
    narrowed = [above for named in trusted if not is_authority(named) for above in path_up(named, trusted)[1:]]
    return [one for one in found if one not in narrowed]

"""Certificates as an outside issuer would make them, and OpenSSL's RFC 3161 responder behind HTTP on loopback."""

import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

PASSPHRASE = "пароль of the file"
_USAGES = (
    *("digital_signature", "content_commitment", "key_encipherment", "data_encipherment", "key_agreement"),
    *("key_cert_sign", "crl_sign", "encipher_only", "decipher_only"),
)
_CONFIGURATION = """
[tsa]
default_tsa = own
[own]
serial = serial
signer_cert = service.pem
signer_key = service.key
certs = root.pem
signer_digest = sha256
ess_cert_id_alg = sha256
default_policy = 1.2.3.4.1
digests = {digests}
"""


@dataclass(frozen=True)
class Holder:
    key: object
    certificate: x509.Certificate

    @property
    def pem(self):
        return self.certificate.public_bytes(Encoding.PEM)

    def pkcs12(self, *issuers, passphrase=PASSPHRASE):
        locked = serialization.BestAvailableEncryption(passphrase.encode()) if passphrase else None
        chain = [one.certificate for one in issuers]
        return pkcs12.serialize_key_and_certificates(
            b"key", self.key, self.certificate, chain, locked or serialization.NoEncryption()
        )


@cache
def _key(role):
    return rsa.generate_private_key(65537, 2048)


def issue(name, by=None, *, ca=False, days=(-1, 365), usage="digital_signature", purpose=None, key=None):
    key = key or _key(name if ca else "holder")
    subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])
    start, end = (datetime.now(UTC) + timedelta(days=one) for one in days)
    allowed = {"key_cert_sign", "crl_sign", usage} if ca else {usage}
    builder = (
        x509.CertificateBuilder(by.certificate.subject if by else subject, subject, key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(start)
        .not_valid_after(end)
        .add_extension(x509.BasicConstraints(ca, None), critical=True)
        .add_extension(x509.KeyUsage(**{one: one in allowed for one in _USAGES}), critical=True)
    )
    if purpose:
        builder = builder.add_extension(x509.ExtendedKeyUsage([purpose]), critical=True)
    return Holder(key, builder.sign(by.key if by else key, hashes.SHA256()))


@cache
def public_issuer():
    """A root, and the intermediate that issues under it."""
    root = issue("Example Root", ca=True, days=(-4000, 4000))
    return root, issue("Example Documents CA", root, ca=True, days=(-4000, 4000))


@dataclass
class StampServer:
    url: str = ""
    mood: str = "well"
    """Or `down` (HTTP 503), `silent` (hangs up), `babbling`, `refusing`, or `moved`."""
    authorization: str | None = None
    asked: int = 0


@contextmanager
def stamp_server(folder, monkeypatch):
    root, _ = public_issuer()
    service = issue("Example Time Service", root, purpose=ExtendedKeyUsageOID.TIME_STAMPING)
    key = service.key.private_bytes(Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    for name, content in {
        "service.pem": service.pem,
        "service.key": key,
        "root.pem": root.pem,
        "serial": b"01",
    }.items():
        (folder / name).write_bytes(content)
    state = StampServer()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            (folder / "query").write_bytes(self.rfile.read(int(self.headers["Content-Length"])))
            state.authorization, state.asked = self.headers["Authorization"], state.asked + 1
            if state.mood == "silent":
                return
            (folder / "tsa.cnf").write_text(
                _CONFIGURATION.format(digests="sha512" if state.mood == "refusing" else "sha256")
            )
            command = ["openssl", "ts", "-reply", "-config", "tsa.cnf", "-queryfile", "query"]
            answer = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
            self.send_response({"down": 503, "moved": 302}.get(state.mood, 200))
            self.send_header("Location", state.url)
            self.end_headers()
            self.wfile.write(b"<html>Welcome</html>" if state.mood == "babbling" else answer)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        state.url = f"http://127.0.0.1:{server.server_port}/"
        Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield state
        finally:
            server.shutdown()

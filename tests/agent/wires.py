"""What instruments are connected by in these tests: ports, an event loop, a serial cable of two ptys, certificates."""

import asyncio
import os
import select
import socket
import threading
import tty
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def event_loop():
    """Gives a function that runs a coroutine on a loop in another thread."""
    loop = asyncio.new_event_loop()

    def serve():
        with asyncio.Runner(loop_factory=lambda: loop):
            loop.run_forever()

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    try:
        yield lambda work: asyncio.run_coroutine_threadsafe(work, loop).result(60)
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()


@contextmanager
def serial_cable():
    """The names of two serial ports that are joined."""
    pairs, stop = [os.openpty(), os.openpty()], threading.Event()
    far = {pairs[0][0]: pairs[1][0], pairs[1][0]: pairs[0][0]}
    for _, port in pairs:
        tty.setraw(port)

    def carry():
        while not stop.is_set():
            for end in select.select(list(far), [], [], 0.02)[0]:
                os.write(far[end], os.read(end, 4096))

    thread = threading.Thread(target=carry, daemon=True)
    thread.start()
    try:
        yield [os.ttyname(port) for _, port in pairs]
    finally:
        stop.set()
        thread.join()
        for pair in pairs:
            for descriptor in pair:
                os.close(descriptor)


def self_signed(folder, name, alternative):
    key = rsa.generate_private_key(65537, 2048)
    subject, now = x509.Name.from_rfc4514_string(f"CN={name}"), datetime.now(UTC)
    builder = x509.CertificateBuilder(subject, subject, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    certificate = builder.add_extension(x509.SubjectAlternativeName([alternative]), False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    (folder / f"{name}.pem").write_bytes(certificate.public_bytes(pem))
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    (folder / f"{name}.key.pem").write_bytes(secret)
    return folder / f"{name}.pem", folder / f"{name}.key.pem"

"""The laboratory's port on 127.0.0.1."""

import errno
import socket
from contextlib import closing
from http.client import HTTPConnection, HTTPException

from pumplab.platform.embedded.errors import LaunchError

HOST = "127.0.0.1"


def reserve(port: int) -> socket.socket:
    """Holds the port, refusing connections, until the socket is closed."""
    holder = socket.socket()
    try:
        # Reuse lets us past the last run's closed connections; without it afterwards, nobody gets past us.
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind((HOST, port))
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 0)
    except OSError as error:
        holder.close()
        code = "port_busy" if error.errno == errno.EADDRINUSE else "port_refused"
        raise LaunchError(code, port=port, cause=error.strerror) from None
    return holder


def is_healthy(port: int) -> bool:
    try:
        with closing(HTTPConnection(HOST, port, timeout=10)) as connection:
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False

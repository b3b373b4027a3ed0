"""A UDP port on the computer, for the firmware's own DDP, sACN and Art-Net receivers."""

from __future__ import annotations

import contextlib
import ipaddress
import select
import socket
import time

from .errors import UserError

LOOPBACK = "127.0.0.1"
_QUEUE_BYTES = 1 << 21  # a large wall's frame comes as one burst


class UdpListener:
    """As a `lampcard.ports.interfaces.Listener`. Port 0 takes any that is free."""

    def __init__(self, port: int, host: str = LOOPBACK) -> None:
        self.packets = bytearray(65536)
        self.now_ms, self.sender, self._sender_port = 0, "", 0
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        with contextlib.suppress(OSError):
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _QUEUE_BYTES)
        try:
            self._socket.bind((host, port))
        except (OSError, OverflowError) as error:
            self._socket.close()
            reason = getattr(error, "strerror", None) or error
            raise UserError(f"cannot listen on {host}:{port}: {reason}") from None
        self._socket.setblocking(False)
        self.host, self.port = self._socket.getsockname()

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"

    def __enter__(self) -> UdpListener:
        return self

    def __exit__(self, *exception: object) -> None:
        self._socket.close()

    def read(self, milliseconds: int) -> int:
        size = 0
        if select.select([self._socket], [], [], milliseconds / 1000)[0]:
            with contextlib.suppress(OSError):  # Windows reports a refused reply here
                size, (self.sender, self._sender_port) = self._socket.recvfrom_into(self.packets)
        self.now_ms = int(time.monotonic() * 1000)
        return size

    def read_one(self, milliseconds: int) -> int:
        return self.read(milliseconds)

    def reply(self, data: bytearray) -> None:
        for port in {self._sender_port, self.port}:
            with contextlib.suppress(OSError):
                self._socket.sendto(data, (self.sender, port))

    def identity(self) -> tuple[bytes, bytes]:
        host = self.host
        if ipaddress.ip_address(host).is_unspecified:
            with socket.socket(type=socket.SOCK_DGRAM) as probe, contextlib.suppress(OSError):
                probe.connect((self.sender, self.port))  # picks a route, and sends nothing
                host = probe.getsockname()[0]
        return socket.inet_aton(host), bytes(6)

    def join(self, group: bytes) -> bool:
        try:
            if ipaddress.ip_address(self.host).is_unspecified:  # no other hears multicast
                request = group + bytes(4)
                self._socket.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, request)
        except OSError:
            return False
        return True

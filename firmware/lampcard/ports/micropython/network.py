"""A UDP port on a Pico W's wifi, under MicroPython. It joins, and joins again, as it reads."""

import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# MicroPython's readinto joins the packets that are queued, of which 1.26 and newer keep four.
_BUFFER_BYTES = 5 * 1472
_ONE_PACKET = 576
_ADDRESS = _ANY = "0.0.0.0"
_PROTOCOLS = {5568: "sACN", 6454: "Art-Net"}
_CHECK_MS = 1000
_PATIENCE = 15  # checks, for one attempt to join
_REFUSALS = 3  # a weak signal can look like a wrong password


class WifiListener:
    """With no ``credentials``, the script must have joined a network by itself."""

    def __init__(self, port: int, credentials: "dict[str, str] | None") -> None:
        try:
            import network

            self._wlan = network.WLAN(network.STA_IF)
        except (ImportError, AttributeError):
            raise OSError(
                "streaming over wifi needs a Pico W or Pico 2 W, with MicroPython built for it"
            )
        self._network, self._port = network, port
        if credentials is None and not self._wlan.isconnected():
            form = '{"ssid": "NAME", "password": "SECRET"}'
            raise ValueError("/wifi.json: is missing; save it as " + form)
        self._entries = credentials
        self.packets = bytearray(_BUFFER_BYTES)
        self.sender, self._sender_port = "", 0
        self.now_ms = self._checked = 0
        self._online = self._ever_online = self._complained = False
        self._checks = self._refusals = 0

    def __enter__(self) -> "WifiListener":
        import select
        import socket

        entries, wlan = self._entries, self._wlan
        if entries and "country" in entries:
            self._network.country(entries["country"].upper())
        if entries and "hostname" in entries:
            self._network.hostname(entries["hostname"])
        wlan.active(True)
        wlan.config(pm=wlan.PM_NONE)  # a dozing radio gets its packets in bursts
        if entries and not wlan.isconnected():
            print("lampcard: joining the wifi; Ctrl-C stops")
            self._join()
        self._socket: Any = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            self._socket.bind(socket.getaddrinfo(_ADDRESS, self._port)[0][-1])
            self._socket.setblocking(False)
            self._poll: Any = select.poll()
            self._poll.register(self._socket, select.POLLIN)
            self._check()
        except BaseException:
            self._socket.close()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self._socket.close()

    def read(self, milliseconds: int) -> int:
        return self._wait(milliseconds) and self._socket.readinto(self.packets) or 0

    def read_one(self, milliseconds: int) -> int:
        if not self._wait(milliseconds):
            return 0
        data, (self.sender, self._sender_port) = self._socket.recvfrom(_ONE_PACKET)
        memoryview(self.packets)[: len(data)][:] = data
        return len(data)

    def reply(self, data: bytearray) -> None:
        try:
            self._socket.sendto(data, (self.sender, self._sender_port))
            if self._sender_port != self._port:
                self._socket.sendto(data, (self.sender, self._port))
        except OSError:  # no route, or no buffer; it will ask again
            pass

    def identity(self) -> "tuple[bytes, bytes]":
        return bytes(map(int, self._wlan.ifconfig()[0].split("."))), self._wlan.config("mac")

    def join(self, group: bytes) -> bool:
        import socket

        try:
            if _ADDRESS == _ANY:  # no other hears multicast
                self._socket.setsockopt(0, socket.IP_ADD_MEMBERSHIP, group + bytes(4))
        except OSError:
            return False
        return True

    def _wait(self, milliseconds: int) -> bool:
        ready = False
        for _ in self._poll.ipoll(milliseconds):
            ready = True
        self.now_ms = time.ticks_ms()  # type: ignore[attr-defined]
        if not ready:
            self._checked += milliseconds
            if self._checked >= _CHECK_MS:
                self._check()
        return ready

    def _join(self) -> None:
        self._checks = 0
        if self._entries:
            self._wlan.connect(self._entries["ssid"], self._entries.get("password") or None)

    def _check(self) -> None:
        self._checked = 0
        wlan = self._wlan
        was, self._online = self._online, wlan.isconnected()
        if self._online:
            if not was:
                where = (_PROTOCOLS.get(self._port, "DDP"), wlan.ifconfig()[0], self._port)
                print("lampcard: waiting for %s on %s, port %d; Ctrl-C stops" % where)
                self._ever_online, self._complained = True, False
            return
        status = wlan.status()
        self._checks += 1
        if status >= 0 and self._checks < _PATIENCE:
            return
        if status == self._network.STAT_WRONG_PASSWORD and not self._ever_online:
            self._refusals += 1
            if self._refusals >= _REFUSALS:
                raise OSError("the wifi refuses the password in /wifi.json")
        elif not self._complained:
            self._complained = True
            missing = status == self._network.STAT_NO_AP_FOUND
            why = "no 2.4 GHz network has that ssid" if missing else "it does not answer"
            print("lampcard: cannot join the wifi: %s. Still trying; Ctrl-C stops" % why)
        wlan.disconnect()
        self._join()

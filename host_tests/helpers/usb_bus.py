"""Puts an emulated board's serial ports on loopback sockets, and lists them as a computer does."""

import contextlib
import select
import socket
import sys
import threading

from lampcard_tools.board import link, usb
from lampcard_tools.sim.emulator import UsbSerial
from mock_board import port


@contextlib.contextmanager
def plugged_in(board, monkeypatch):
    """The ports come and go with the board's own, and a client loses its connection meanwhile."""
    servers = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
    ends = [UsbSerial(board.chip, n) for n in range(2)]
    clients, listed, failures, stop = {}, [], [], threading.Event()
    names = [f"socket://127.0.0.1:{server.getsockname()[1]}" for server in servers]

    def describe(n):
        described = port(names[n], serial_number="e661")
        described.location = f"1-1:1.{2 * n}"
        return described

    def attend(n):
        if not ends[n].connected:
            ends[n].received.clear()
            return clients.pop(n).close() if n in clients else None
        if n not in clients:
            if select.select([servers[n]], [], [], 0)[0]:
                clients[n] = servers[n].accept()[0]
                clients[n].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                if n:
                    ends[n].open()
            return
        try:
            clients[n].sendall(ends[n].received)
            ends[n].received.clear()
            if select.select([clients[n]], [], [], 0)[0]:
                if not (data := clients[n].recv(65536)):
                    raise ConnectionError
                ends[n].write(data)
        except ConnectionError:
            clients.pop(n).close()
            if n:
                ends[n].close()

    def loop():
        try:
            while not stop.is_set():
                before, until = ends[0].connected, board.chip.now_ns + 2e6
                board.chip.run(5e5, lambda: ends[0].connected != before)  # noqa: B023
                if ends[0].connected and not before:
                    board.chip.run(until - board.chip.now_ns)  # the console's DTR goes first
                listed[:] = [describe(n) for n in range(2) if ends[n].connected]
                attend(0)
                attend(1)
        except BaseException as error:
            failures.append(error)

    listed.append(describe(0))
    monkeypatch.setattr(usb.list_ports, "comports", lambda: list(listed))
    monkeypatch.setattr(link, "PATIENCE_S", 120)  # the emulator is far slower than a board
    thread, interval = threading.Thread(target=loop, daemon=True), sys.getswitchinterval()
    sys.setswitchinterval(2e-4)
    thread.start()
    try:
        yield listed
    finally:
        stop.set()
        thread.join()
        sys.setswitchinterval(interval)
        for each in (*servers, *clients.values()):
            each.close()
    if failures:
        raise failures[0]

"""Serves an emulated or mock board on a loopback socket, for mpremote and `link.connect`."""

import contextlib
import select
import socket
import sys
import threading

from lampcard_tools.board import link


@contextlib.contextmanager
def serve(exchange, poll_s=0.0):
    """Yields a pyserial URL. `exchange(bytes) -> bytes` is called over and over, in a thread.

    It raises ConnectionError to pull the cable. One client is served at a time.
    """
    server = socket.create_server(("127.0.0.1", 0))
    stop, failures = threading.Event(), []

    def attend(client):
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while not stop.is_set():
            data = b""
            if select.select([client], [], [], poll_s)[0]:
                data = client.recv(4096)
                if not data:
                    return
                if hasattr(socket, "TCP_QUICKACK"):  # pyserial leaves Nagle's algorithm on
                    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
            client.sendall(exchange(data))

    def loop():
        try:
            while not stop.is_set():
                if select.select([server], [], [], 0.02)[0]:
                    with server.accept()[0] as client, contextlib.suppress(ConnectionError):
                        attend(client)
        except BaseException as error:
            failures.append(error)

    thread = threading.Thread(target=loop, daemon=True)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(2e-4)  # mpremote reads byte by byte, and waits for the GIL each time
    thread.start()
    try:
        yield f"socket://127.0.0.1:{server.getsockname()[1]}"
    finally:
        stop.set()
        thread.join()
        server.close()
        sys.setswitchinterval(interval)
    if failures:
        raise failures[0]


@contextlib.contextmanager
def serve_pico(pico, patience_s=600):
    """Serve a `sim.pico.Pico`, which runs only while a client is connected.

    The emulator is far slower than a board, so `link` is made more patient meanwhile.
    """

    def exchange(data):
        pico.serial.write(data)
        pico.chip.run(2e5)
        printed = bytes(pico.serial.received)
        pico.serial.received.clear()
        return printed

    before, link.PATIENCE_S = link.PATIENCE_S, patience_s
    try:
        with serve(exchange) as url:
            yield url
    finally:
        link.PATIENCE_S = before

"""The `lampcard_sim` fixture. Every pytest run loads this, so it imports nothing until used."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from .sim.simulator import Simulator


@pytest.fixture
def lampcard_sim(request: pytest.FixtureRequest) -> Iterator[Simulator]:
    """A simulated Pico: run a script or call lampcard.open(), move the clock, read the pixels."""
    import lampcard

    from .sim.simulator import Simulator

    with Simulator(request.path.parent) as simulator, pytest.MonkeyPatch.context() as patch:
        patch.setattr(lampcard, "open", simulator.open)
        patch.setattr(lampcard, "release", simulator.release)
        yield simulator

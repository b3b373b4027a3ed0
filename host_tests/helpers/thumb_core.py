"""The Thumb drawing loops on an emulated Cortex-M0+ of their own, which sees every stray write."""

from types import SimpleNamespace

from lampcard.planning.layout import BLACK_BYTES
from lampcard_tools.sim.chip import SRAM, Chip

_GAP = 64  # of untouched bytes between two buffers


def thumb_painter(board, display):
    chip, pixels, placed, end = Chip(125_000_000), display._hardware.pixels, {}, 0x100

    def address(data):
        nonlocal end
        if id(data) not in placed:
            placed[id(data)] = end, data
            end += len(bytes(data)) + _GAP + 15 & ~15
        return SRAM + placed[id(data)][0]

    def span(at):
        (data,) = (data for start, data in placed.values() if start == at - SRAM)
        return slice(at - SRAM, at - SRAM + len(bytes(data)))

    def call(job, *given):
        for start, data in placed.values():
            chip.sram[start : start + len(bytes(data))] = bytes(data)
        words, free = [], end
        for value in given:
            if not isinstance(value, int):
                data = (value.encode() if isinstance(value, str) else bytes(value)) + b"\0"
                chip.sram[free : free + len(data)] = data
                value, free = SRAM + free, free + len(data) + 1  # at any alignment
            words.append(value & 0xFFFFFFFF)
        expected = bytearray(chip.sram[:0x40000])
        result, _ = chip.call(int.from_bytes(chip.sram[span(job)][:4], "little"), job, *words)
        drawn = span(address(pixels))
        for allowed in (span(job), slice(drawn.start + BLACK_BYTES, drawn.stop)):
            expected[allowed] = chip.sram[allowed]
        assert chip.sram[:0x40000] == expected, "it wrote outside the pixels"
        pixels[:] = chip.sram[drawn]
        return result

    module = board.module("lampcard.display.thumb_painter")
    module.port = SimpleNamespace(address=address)
    return module.ThumbPainter(display.buffer, display._picture, pixels, call)

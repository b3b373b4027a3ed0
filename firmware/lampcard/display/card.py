"""The test card. It stands apart from the other patterns, since every power-up loads it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import Canvas


def card(d: "Canvas", step: int) -> None:
    """Dim, so that a weak supply copes: colour bars, a grey ramp, a frame and a name."""
    w, h = d.width, d.height
    bars = (0x808080, 0x808000, 0x008080, 0x008000, 0x800080, 0x800000, 0x000080)
    for n, color in enumerate(bars):
        d.fill_rect(n * w // 7, 0, w, max(h * 3 // 8, 1), color)
    if h < 4:
        return
    for n in range(16):
        d.fill_rect(n * w // 16, h * 3 // 4, w, h, (n + 1) * 0x080808)
    scale = 2 if w >= 104 and h >= 48 else 1
    if w >= 52 and h >= 24:
        d.text("lampcard", w // 2 - 24 * scale, h * 9 // 16 - 4 * scale, 0x906020, scale=scale)
    if h >= 16:
        d.rect(0, 0, w, h, 0x505050)

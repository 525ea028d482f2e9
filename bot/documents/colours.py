"""The operator's colour, where text is set in it."""

_LEAST_CONTRAST = 5.5
"""Against white. That is enough for text, also on pale boxes."""
_DARKENING_STEP = 0.97
_FULL = 255


def readable_on_white(colour: str) -> str:
    """Darkens a colour such as #1f5f8b until text in it is easy to read."""
    channels = [byte / _FULL for byte in bytes.fromhex(colour.removeprefix("#"))]
    while _contrast_with_white(channels) < _LEAST_CONTRAST:
        channels = [_DARKENING_STEP * channel for channel in channels]
    return "#" + bytes(int(_FULL * channel) for channel in channels).hex()


def _contrast_with_white(channels: list[float]) -> float:
    """Returns the contrast ratio as WCAG 2 defines it, for red, green and blue from 0 to 1."""
    red, green, blue = (
        channel / 12.92 if channel <= 0.04045 else ((channel + 0.055) / 1.055) ** 2.4
        for channel in channels
    )
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return 1.05 / (luminance + 0.05)

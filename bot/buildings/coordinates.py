"""Swiss coordinates: LV95, in metres."""

Point = tuple[float, float]
"""East and north."""

# The rectangle around Switzerland, in LV95 and in degrees.
_EAST = (2_450_000, 2_870_000)
_NORTH = (1_040_000, 1_330_000)
_LONGITUDE = (5.5, 11)
_LATITUDE = (45.5, 48.2)


def lv95(x: float, y: float) -> Point | None:
    """The point for coordinates that are in LV95 already, or are a longitude and a latitude.

    Returns None for one that is not in or near Switzerland.
    """
    if _is_within(x, _EAST) and _is_within(y, _NORTH):
        return x, y
    if _is_within(x, _LONGITUDE) and _is_within(y, _LATITUDE):
        return _from_wgs84(x, y)
    return None


def _is_within(value: float, bounds: tuple[float, float]) -> bool:
    low, high = bounds
    return low < value < high


def _from_wgs84(longitude: float, latitude: float) -> Point:
    """Convert by swisstopo's approximate formula, which is good to about a metre."""
    # The formula counts from Bern, in units of 10,000 seconds of arc.
    lat = (latitude * 3600 - 169028.66) / 10000
    lon = (longitude * 3600 - 26782.5) / 10000
    east = (
        2600072.37 + 211455.93 * lon - 10938.51 * lon * lat - 0.36 * lon * lat**2 - 44.54 * lon**3
    )
    north = (
        1200147.07
        + 308807.95 * lat
        + 3745.25 * lon**2
        + 76.63 * lat**2
        - 194.56 * lon**2 * lat
        + 119.79 * lat**3
    )
    return east, north

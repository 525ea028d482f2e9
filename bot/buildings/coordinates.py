"""Swiss coordinates: LV95, in metres."""


def lv95(x: float, y: float) -> tuple[float, float] | None:
    """From LV95, or from longitude and latitude. None for what is not in or near Switzerland."""
    if 2_450_000 < x < 2_870_000 and 1_040_000 < y < 1_330_000:
        return x, y
    if not (5.5 < x < 11 and 45.5 < y < 48.2):
        return None
    # swisstopo's approximation, which is good to about a metre
    p, q = (y * 3600 - 169028.66) / 10000, (x * 3600 - 26782.5) / 10000
    east = 2600072.37 + 211455.93 * q - 10938.51 * q * p - 0.36 * q * p**2 - 44.54 * q**3
    north = 1200147.07 + 308807.95 * p + 3745.25 * q**2 + 76.63 * p**2
    return east, north - 194.56 * q**2 * p + 119.79 * p**3

"""Works out the shapes of the chart of costs, for the template that draws them as SVG.

Lengths are in the units of the picture's viewBox, whose y axis points down.
"""

from dataclasses import dataclass

from bot.documents.comparison import Chart

_WIDTH = 350
_HEIGHT = 176
_LEFT = 60
_BASELINE = 155
_FULL_BAR = 145
_BAR_WIDTH = 10
_GRID_LEFT = 58
_AMOUNTS_RIGHT = 54
_YEARS_BASELINE = 171
_HALF_A_LINE_OF_TEXT = 4
_LABELLED_YEARS = 5


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    text: str
    anchor: str


@dataclass(frozen=True)
class Drawing:
    chart: Chart
    view_box: str
    paths: dict[str, str]
    """The outlines by their class in the style sheet, from back to front."""
    labels: list[Label]


def _y(share: float) -> float:
    return round(_BASELINE - _FULL_BAR * share, 1)


def _left_of(chart: Chart, year: int) -> float:
    return round(_LEFT + (_WIDTH - _LEFT) * (year - 1) / chart.years, 1)


def _middle_of(chart: Chart, year: int) -> float:
    return _left_of(chart, year) + _BAR_WIDTH / 2


def _bar(left: float, bottom: float, top: float) -> str:
    return f"M{left} {bottom}V{top}h{_BAR_WIDTH}V{bottom}z"


def _paths(chart: Chart) -> dict[str, str]:
    """Each year's bar has the one-time costs below, and the yearly costs so far on top."""
    once_top = _y(chart.once)
    once = []
    yearly = []
    for year in range(1, chart.years + 1):
        left = _left_of(chart, year)
        once.append(_bar(left, _BASELINE, once_top))
        yearly.append(_bar(left, once_top, _y(chart.once + chart.yearly * year)))
    paths = {
        "tick": "".join(f"M{_GRID_LEFT} {_y(share)}H{_WIDTH}" for share, _ in chart.ticks),
        "once": "".join(once),
        "yearly": "".join(yearly),
    }
    if chart.today:
        first = f"{_middle_of(chart, 1)} {_y(chart.today)}"
        last = f"{_middle_of(chart, chart.years)} {_y(chart.today * chart.years)}"
        paths["today"] = f"M{first}L{last}"
    return paths


def _labels(chart: Chart) -> list[Label]:
    labels = [
        Label(_AMOUNTS_RIGHT, _y(share) + _HALF_A_LINE_OF_TEXT, amount, "end")
        for share, amount in chart.ticks
    ]
    labels.append(Label(_AMOUNTS_RIGHT, _YEARS_BASELINE, chart.axis, "end"))
    for year in (1, *range(_LABELLED_YEARS, chart.years + 1, _LABELLED_YEARS)):
        labels.append(Label(_middle_of(chart, year), _YEARS_BASELINE, str(year), "middle"))
    return labels


def draw(chart: Chart) -> Drawing:
    return Drawing(chart, f"0 0 {_WIDTH} {_HEIGHT}", _paths(chart), _labels(chart))

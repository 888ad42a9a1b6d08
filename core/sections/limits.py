"""The part of a chart that is shown. The window and the reports agree because both ask here."""

import numpy as np

from core.data.series import Floats
from core.sections.spec import Areas, Band, Bars, Chart, Line, Mark, Points, Rule, as_numbers
from core.text import words
from core.text.i18n import tr

_OUT_OF_SIGHT = 100  # times the chart's height
_DECADES = 7  # the most that a logarithmic axis shows


def x_limits(chart: Chart) -> tuple[float, float]:
    """In numbers as `as_numbers` gives them."""
    if chart.x_range:
        return float(as_numbers(chart.x_range[0])), float(as_numbers(chart.x_range[1]))
    if chart.is_map:
        return _extent(chart, 0)
    drawn = (layer.x for layer in chart.layers if isinstance(layer, Line | Points | Bars | Band | Mark))
    x = _usable([as_numbers(values).ravel() for values in drawn], chart.log_x)
    if len(x) and any(isinstance(layer, Bars) for layer in chart.layers):
        x = np.array([x.min() - chart.bar_width / 2, x.max() + chart.bar_width / 2])
    return _padded(x.min(), x.max(), chart.log_x, 0.02) if len(x) else (1.0, 10.0)


def y_limits(chart: Chart, x_range: tuple[float, float]) -> tuple[float, float]:
    """A height that holds what lies within `x_range`."""
    if chart.is_map:
        return _extent(chart, 1)
    if chart.y_names:
        return -0.7, len(chart.y_names) - 0.3
    solid, shaded = [], []
    for layer in chart.layers:
        if isinstance(layer, Line | Points | Bars | Band | Mark):
            x = as_numbers(layer.x).ravel()
            inside = (x >= x_range[0]) & (x <= x_range[1])
            if isinstance(layer, Band):
                shaded += [as_numbers(layer.high)[inside], as_numbers(layer.low)[inside]]
            elif isinstance(layer, Line) and not layer.sets_height:
                shaded.append(as_numbers(layer.y)[inside])
            else:
                solid.append(as_numbers(layer.y).ravel()[inside])
        elif isinstance(layer, Rule) and not layer.vertical:
            solid.append(as_numbers(layer.at).ravel())
    y, wide = _usable(solid, chart.log_y), _usable(shaded, chart.log_y)
    if not len(y):
        y = wide
    if not len(y):
        return 1.0, 10.0
    low, high = float(y.min()), float(y.max())
    if chart.y_dates:
        return _padded(low - 1, high + 1, False, 0.05)
    if len(wide):
        high = max(high, min(float(wide.max()), high * (10 if chart.log_y else 2)))
    if chart.log_y:
        return _padded(max(low, min(0.7, high / 100), high / 10**_DECADES), high, True, 0.04)
    if chart.y_top is not None:
        high = min(high, chart.y_top)
    return _padded(min(low, 0.0), max(high, 0.0), False, 0.04)


def overflow(chart: Chart, x_range: tuple[float, float], top: float) -> tuple[float, str] | None:
    """Where a range or a curve leaves the chart at the top, and a mark that says how far it goes."""
    found = []
    for layer in chart.layers:
        if isinstance(layer, Line | Band) and not chart.y_dates:
            x, y = as_numbers(layer.x), as_numbers(layer.high if isinstance(layer, Band) else layer.y)
            if (above := (x >= x_range[0]) & (x <= x_range[1]) & (y > top)).any():
                found.append((float(y[above].max()), float(np.median(x[above]))))
    if not found:
        return None
    highest, at = max(found)
    if highest > _OUT_OF_SIGHT * abs(top):
        return at, tr("▲ goes far higher")
    return at, tr("▲ up to {value}", value=words.decimal(highest))


def _extent(chart: Chart, axis: int) -> tuple[float, float]:
    values = np.concatenate(
        [ring[:, axis] for one in chart.layers if isinstance(one, Areas) for ring in one.rings]
    )
    return _padded(values.min(), values.max(), False, 0.02)


def _usable(arrays: list[Floats], positive: bool) -> Floats:
    values = np.concatenate([np.empty(0), *arrays])
    return values[np.isfinite(values) & ((values > 0) | (not positive))]


def _padded(low: float, high: float, log: bool, share: float) -> tuple[float, float]:
    if log:
        factor = max((high / low) ** share, 1.1)
        return low / factor, high * factor
    margin = share * (high - low) or 1.0
    return low - margin, high + margin

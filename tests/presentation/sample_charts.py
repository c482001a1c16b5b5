"""Made-up charts that between them use every role, shape and kind of axis."""

import math

from pumplab.presentation.views import Axis, ChartView, Panel, Trace

AWKWARD = r'<b>Ёж</b> & $\frac{1$ 泵 %{x} "q"'


def trace(name, shape, role, points, **more):
    x, y = zip(*points, strict=True)
    return Trace(name=name, shape=shape, role=role, x=x, y=y, **more)


def _rectangle(x, y, dx, dy):
    return [(x - dx, y - dy), (x + dx, y - dy), (x + dx, y + dy), (x - dx, y + dy), (None, None)]


def _ellipse(x, y, dx, dy):
    return [
        *((x + dx * math.cos(n * math.pi / 12), y + dy * math.sin(n * math.pi / 12)) for n in range(24)),
        (None, None),
    ]


def performance(name="Measured"):
    flow = [(0.1, 18.9), (0.5, 18.6), (0.9, 17.7), (1.2, 17.15), (1.6, 16.3), (1.8, 16.0)]
    power = [(x, 1.2 + 5.4 * x) for x, _ in flow]
    zones = ["clear_pass", "clear_pass", "marginal_pass", "marginal_fail", "clear_fail", None]
    envelope = [(x, y + 0.2) for x, y in flow] + [(x, y - 0.2) for x, y in reversed(flow)]
    upper = [
        trace(name, "line_points", "measured", flow, zones=zones, labels=[f"{name} {n}" for n in range(6)]),
        trace("Band", "area", "band", [(0, 20), (1.7, 18.9), (1.7, 16.9), (0, 18.05)]),
        trace("Nominal", "line", "nominal", [(0, 19), (1.7, 18)]),
        trace("Envelope", "area", "envelope", envelope),
        trace("Uncertainty", "area", "uncertainty", [p for x, y in flow for p in _rectangle(x, y, 0.03, 0.2)]),
    ]
    lower = [
        trace(name, "points", "measured", power),
        trace("Fit", "line", "fit", power),
        trace("Uncertainty", "area", "uncertainty", [p for x, y in power for p in _ellipse(x, y, 0.04, 0.7)]),
        trace("Limit", "line", "limit", [(0, 11.5), (1.8, 11.5)]),
        trace("Suspect", "points", "suspect", power[2:3]),
    ]
    return ChartView(
        id="performance",
        title="Performance",
        x=Axis(label="Differential pressure", unit="MPa", from_zero=True),
        panels=[
            Panel(y=Axis(label="Подача, приведённая к номинальной частоте вращения", unit="м³/ч"), traces=upper),
            Panel(y=Axis(label="输入功率", unit="kW", from_zero=True), traces=lower),
        ],
    )


def universal(label="NPSH3 = 2.4 m"):
    speeds = [
        trace(
            f"{n} min⁻¹",
            "line_points",
            "measured",
            [(q * n / 3000, (20 - q * q / 12) * (n / 3000) ** 2) for q in range(0, 13, 2)],
            series=i,
        )
        for i, n in enumerate((1800, 2400, 3000))
    ]
    contours = [
        trace("Equal efficiency", "line", "contour", _ellipse(6, 12, r, r * 1.6), labels=[f"{70 - 5 * r} %"] * 25)
        for r in (1, 2, 3)
    ]
    critical = trace("Critical point", "points", "critical", [(12, 8)], labels=[label])
    return ChartView(
        id="universal",
        title="Universal characteristic",
        x=Axis(label="Flow", unit="m³/h"),
        panels=[Panel(y=Axis(label="Head", unit="m"), traces=[*speeds, *contours, critical])],
    )


def spectrum(*, log=False, category="63"):
    bands = [63, 125, 250, 500, 1000, 2000, 4000, 8000]
    x = bands if log else range(8)
    levels = [62, 68, 74, 79, 81, 77, 70, None]
    traces = [
        trace("Pump", "bars", "measured", zip(x, levels, strict=True)),
        trace("Background", "bars", "measured", zip(x, range(55, 39, -2), strict=True), series=1),
        trace("Limit", "line", "limit", zip(x, [95, 90, 86, 83, 82, 80, 78, 76], strict=True)),
    ]
    axis = Axis(label="Frequency", unit="Hz", log=log, categories=[] if log else [category, *map(str, bands[1:])])
    return ChartView(
        id="spectrum", title="Spectrum", x=axis, panels=[Panel(y=Axis(label="Level", unit="dB"), traces=traces)]
    )


def wear(count=40):
    points = [(hour, 0.002 * hour**1.3) for hour in range(count)]
    panel = Panel(
        y=Axis(label="Leakage", unit="L/h", log=True), traces=[trace("Leakage", "points", "measured", points)]
    )
    return ChartView(id="wear", title="Wear", x=Axis(label="Time", unit="h"), panels=[panel])


def awkward():
    chart = performance(AWKWARD)
    chart.x.label = AWKWARD + "\x07"
    chart.panels[0].y.label = "Очень " * 60
    chart.panels.append(Panel(y=Axis(label="Empty", log=True), traces=[]))
    return chart


def every_chart():
    return [performance(), universal(), spectrum(), spectrum(log=True), wear(), awkward()]

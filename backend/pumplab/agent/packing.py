"""Gathers the sources' frames into batches, within the protocol's limits."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from pumplab.agent import wire

# A time, and by channel a value or `None` for a bad sample.
Row = tuple[int, Mapping[str, float | None]]
Packed = tuple[tuple[int, ...], tuple[wire.Series, ...]]

# About 75 kB a batch, so that one still crosses a slow link in good time.
_CELLS = 8192


def pack(rows: Sequence[Row], units: Mapping[str, str], apart: Collection[str] = ()) -> Iterator[Packed]:
    """Every sample appears once. Each channel in `apart`, which the server would refuse, gets batches of its own."""
    ordered = sorted(rows, key=lambda row: row[0])
    present = {name for _, values in rows for name in values}
    names = [name for name in units if name in present]
    for group in (*([name] for name in names if name in apart), [name for name in names if name not in apart]):
        for layer in _layers(ordered, group):
            for times in _cut(list(layer), _CELLS // len(group)):
                frames = [layer[time] for time in times]
                yield tuple(times), tuple(_series(name, units[name], frames) for name in group)


def _layers(rows: Sequence[Row], names: list[str]) -> list[dict[int, dict[str, float | None]]]:
    """Rows of one time share a frame. A channel that has the time twice (the clock was set back) needs two layers."""
    layers: list[dict[int, dict[str, float | None]]] = []
    for time, values in rows:
        if wanted := {name: values[name] for name in names if name in values}:
            free = next((layer for layer in layers if wanted.keys().isdisjoint(layer.get(time, ()))), None)
            if free is None:
                layers.append(free := {})
            free.setdefault(time, {}).update(wanted)
    return layers


def _cut(times: list[int], most: int) -> Iterator[list[int]]:
    start = 0
    for index, time in enumerate(times):
        if index - start == most or time - times[start] > wire.MAX_SPAN:
            yield times[start:index]
            start = index
    yield times[start:]


def _series(name: str, unit: str, frames: Sequence[Mapping[str, float | None]]) -> wire.Series:
    values = [frame.get(name) for frame in frames]
    states = bytes(
        wire.GOOD if value is not None else wire.BAD if name in frame else wire.ABSENT
        for frame, value in zip(frames, values, strict=True)
    )
    return wire.Series(name, unit, states, tuple(0.0 if value is None else value for value in values))

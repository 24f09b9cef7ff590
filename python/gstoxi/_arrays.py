# SPDX-License-Identifier: LGPL-2.1-or-later
"""Turns arrays into a waveform or a table, and rows into arrays."""

import contextlib
import csv
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ._gi import Gst, GstOxi

Samples = NDArray[np.float64]
Columns = dict[str, NDArray[Any]]

_LOWEST_RATE, _HIGHEST_RATE = 10, 2000
_BUFFER_FRAMES = 8192
_COLOURS = {"red": "660", "ir": "905", "infrared": "905"}
_VITALS = {"spo2", "pulse_rate", "svo2", "methb", "cohb", "chb"}


class Channels(Protocol):
    """Samples by channel, such as a dict or a pandas.DataFrame."""

    def items(self) -> Iterable[tuple[Any, Any]]:
        ...


def _name_channel(key: object) -> str:
    name = f"{key:g}" if isinstance(key, float) else str(key).lower()
    return _COLOURS.get(name, name)


def _read_samples(key: object, values: Any) -> Samples:
    try:
        if hasattr(values, "to_numpy") and values.dtype.kind in "iuf":
            # pandas has a missing value of its own.
            values = values.astype(np.float64)
        array = np.asanyarray(values)
        if array.dtype.kind not in "iufO":
            raise TypeError(f"its type is {array.dtype}")
        samples: Samples = np.ma.filled(  # type: ignore[no-untyped-call]
            array.astype(np.float64, copy=False), np.nan
        )
    except (TypeError, ValueError) as cause:
        raise TypeError(
            f"Channel {key} must hold real numbers: {cause}"
        ) from None
    if samples.ndim != 1:
        raise ValueError(
            f"Channel {key} must have one dimension,"
            f" but its shape is {samples.shape}"
        )
    return samples


def read_columns(channels: Channels) -> list[Samples]:
    names = [_name_channel(key) for key, _ in channels.items()]
    columns = [_read_samples(*item) for item in channels.items()]
    if not any(map(len, columns)):
        raise ValueError("There are no samples")
    if len(set(map(len, columns))) > 1:
        lengths = (f"{n} has {len(c)}" for n, c in zip(names, columns))
        raise ValueError(
            f"The channels differ in length: {', '.join(lengths)}"
        )
    return columns


def are_readings(channels: Channels) -> bool:
    """Whether they are an oximeter's finished readings, with no waveform."""
    names = {_name_channel(key) for key, _ in channels.items()}
    return bool(names & _VITALS) and not any(
        name[:1].isdigit() or name.startswith("pleth") for name in names
    )


@contextlib.contextmanager
def as_table(channels: Channels, rate: float | None) -> Iterator[str]:
    """Gives the path of a passing file, for the same reader as any table."""
    names = [_name_channel(key) for key, _ in channels.items()]
    columns = read_columns(channels)
    if "time" not in names:
        if rate is None:
            raise TypeError(
                "Samples need their rate, as in rate=1, or a time in seconds"
            )
        if not 0 < rate < np.inf:
            raise ValueError(f"rate must be above 0, not {rate}")
        names.insert(0, "time")
        columns.insert(0, np.arange(len(columns[0])) / rate)
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "samples.csv")
        with open(path, "w", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerow(names)
            np.savetxt(file, np.column_stack(columns), "%.15g", ",")
        yield path


def feed(source: Gst.Element, channels: Channels, rate: float) -> None:
    """Queues the whole waveform in an appsrc."""
    if not _LOWEST_RATE <= rate <= _HIGHEST_RATE:
        raise ValueError(
            f"rate must be from {_LOWEST_RATE} to {_HIGHEST_RATE} samples"
            f" a second, not {rate}. Finished readings go by names such as"
            " spo2 and pulse_rate"
        )
    names = [_name_channel(key) for key, _ in channels.items()]
    columns = read_columns(channels)

    source.props.format = Gst.Format.TIME
    source.props.caps = GstOxi.Info.new_waveform(rate, names).to_caps()
    for start in range(0, len(columns[0]), _BUFFER_FRAMES):
        part = slice(start, start + _BUFFER_FRAMES)
        frames = np.column_stack([column[part] for column in columns])
        source.emit("push-buffer", Gst.Buffer.new_wrapped(frames.tobytes()))
    source.emit("end-of-stream")


def _name_status(codes: Samples) -> NDArray[np.str_]:
    kinds, places = np.unique(codes, return_inverse=True)
    names = [
        GstOxi.status_field_to_string(code) if 0 <= code < 2**32 else ""
        for code in kinds
    ]
    return np.array(names, np.str_)[places]


def join(batches: Sequence[tuple[list[str], bytes]]) -> Columns:
    """A field that only some batches have is unknown in the others."""
    tables = [
        (fields, np.frombuffer(rows).reshape(-1, len(fields)))
        for fields, rows in batches
    ]
    columns: Columns = {}
    for name in dict.fromkeys(n for fields, _ in tables for n in fields):
        column = np.concatenate([
            rows[:, fields.index(name)]
            if name in fields else np.full(len(rows), np.nan)
            for fields, rows in tables
        ])
        is_status = name == "status" or name.startswith("status_")
        columns[name] = _name_status(column) if is_status else column
    return columns

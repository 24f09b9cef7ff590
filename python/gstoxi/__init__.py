# SPDX-License-Identifier: LGPL-2.1-or-later
"""SpO2, pulse and other vitals from arrays, recordings and sensors.

For research only: this is not a medical device.
"""

import os
from collections.abc import Generator, Iterable
from typing import Any, cast, overload

from . import _arrays, _summary
from ._arrays import Channels, Columns
from ._chain import Chain as _Chain
from ._chain import DataWarning, Error
from ._gi import GLib, GstOxi
from ._stages import Stages
from ._stages import describe as _describe

__all__ = [
    "Channels",
    "Columns",
    "DataWarning",
    "Error",
    "GstOxi",
    "Live",
    "Stages",
    "analyse",
    "beats",
    "fit_curve",
    "live",
    "summarise",
]

_STAGES = ("pulse", "ratio", "gate", "regression")
# Leaving each out takes time in the square of this.
_MOST_PAIRS = 2000


def _open(path: str, readings: bool) -> _Chain:
    try:
        is_waveform = not readings and GstOxi.file_has_waveform(path)
    except GLib.Error as cause:
        raise Error(cause.message) from None
    chain = _Chain("oxifilesrc" if is_waveform else "oxitablesrc")
    chain.source.props.location = path
    if is_waveform:
        chain.offer("extra_channels", True)
        chain.add("oxivitals")
    return chain


def _run(
    recording: str | os.PathLike[str] | Channels,
    rate: float | None,
    readings: bool,
    after: Stages,
    options: dict[str, object],
) -> Columns:
    if isinstance(recording, (str, os.PathLike)):
        is_mapped = options.get("columns") is not None
        chain = _open(os.fspath(recording), readings or is_mapped)
        options["rate"] = rate
    elif not hasattr(recording, "items"):
        raise TypeError(
            "Give a path, or samples by channel, as in"
            " {660: red, 905: infrared} or {'pleth': samples}"
        )
    elif rate is None:
        raise TypeError("Samples need their rate, as in rate=100")
    else:
        chain = _Chain("appsrc")
        chain.add("oxivitals")
    chain.finish(options, after)
    try:
        chain.start()
        if rate is not None and not isinstance(recording, (str, os.PathLike)):
            _arrays.feed(chain.source, recording, rate)
        for _ in chain.follow(helpers=1):
            pass
        empty = chain.make_empty_columns()
    finally:
        chain.stop()
    return chain.take() or empty


def analyse(
    recording: str | os.PathLike[str] | Channels,
    *,
    rate: float | None = None,
    readings: bool = False,
    after: Stages = (),
    **options: object,
) -> Columns:
    """Gives an array for each field, such as time, spo2 and status.

    recording is a path, or evenly spaced samples by channel, such as
    {660: red, 905: infrared}, which need their rate in samples a second.
    A file without a waveform gives its oximeter's finished readings, and
    with readings=True so does a file that has both. Arrays such as
    {"spo2": values} are read as such a file is.

    options are the properties of oxivitals and of the file's source, with
    underscores for hyphens. after names further stages, such as
    "oxibreathrate". A stage may also be a subclass of GstOxi.Filter.

    An unknown value is NaN, and status names the reasons.
    """
    if hasattr(recording, "items"):
        arrays = cast(Channels, recording)
        if readings or _arrays.are_readings(arrays):
            with _arrays.as_table(arrays, rate) as path:
                return _run(path, rate, True, after, options)
    return _run(recording, rate, readings, after, options)


@overload
def summarise(
    recording: str | os.PathLike[str] | Channels, **options: Any
) -> dict[str, Any]:
    ...


@overload
def summarise(
    recording: Iterable[str | os.PathLike[str]], **options: Any
) -> Any:
    ...


def summarise(recording: Any, **options: Any) -> Any:
    """Gives what oxi analyse --json prints, such as ["oxygen"]["odi3"].

    recording is a path, or arrays by name, such as {"spo2": values}, which
    need their rate or a "time" in seconds. A list of paths gives a list of
    summaries, or with one_night=True the one summary of them all.

    options are those of oxi analyse, with underscores for hyphens, such as
    rate, channels, model and report.
    """
    if isinstance(recording, (str, os.PathLike)):
        return _summary.run([os.fspath(recording)], options)[0]
    if hasattr(recording, "items") and getattr(recording, "ndim", 2) == 2:
        with _arrays.as_table(recording, options.get("rate")) as path:
            return {**_summary.run([path], options)[0], "file": None}
    paths = list(recording) if isinstance(recording, Iterable) else [None]
    if not all(isinstance(path, (str, os.PathLike)) for path in paths):
        raise TypeError(
            "Give a path, a list of paths, or arrays by name, as in"
            " {'spo2': values}"
        )
    if not paths:
        raise ValueError("The list has no files")
    summaries = _summary.run(list(map(os.fspath, paths)), options)
    return summaries[0] if options.get("one_night") else summaries


def beats(
    recording: str | os.PathLike[str] | Channels,
    *,
    rate: float | None = None,
    **options: object,
) -> Columns:
    """Gives an array for each field of oxibeats, with an entry for each beat.

    Among them are beat_time, interval, quality, onset_time, peak_time and
    height. Times are in seconds. The arguments are as for analyse().
    """
    return _run(recording, rate, False, "oxibeats", options)


def fit_curve(
    po2: object, spo2: object, *, target: float = 92
) -> dict[str, Any]:
    """Fits a patient's own dissociation curve to pairs in mmHg and in %.

    It gives the fields of oxiodcfit, such as p50, p50_low, p50_high and
    status. target_po2 is the pressure that holds the saturation target.
    A pair with a NaN, or that no blood can have, is left out.
    """
    pressures, saturations = _arrays.read_columns({"po2": po2, "spo2": spo2})
    if len(pressures) > _MOST_PAIRS:
        raise ValueError(f"There are more than {_MOST_PAIRS} pairs")
    if not 1 <= target <= 100:
        raise ValueError(f"target must be from 1 to 100, not {target}")
    row = GstOxi.fit_curve(pressures.tolist(), saturations.tolist(), target)
    names = map(row.nth_field_name, range(row.n_fields()))
    fit = {name: row.get_value(name) for name in names}
    return {**fit, "status": GstOxi.status_field_to_string(fit["status"])}


class Live(Generator[dict[str, Any], None, None]):
    """The rows from a sensor, as live() gives them."""

    def __init__(
        self, source: str, after: Stages, options: dict[str, object]
    ) -> None:
        chain = _Chain(source)
        chain.offer("is_live", True)
        self._vitals = chain.add("oxivitals")
        chain.finish(options, after)
        self._rows = self._follow(chain)

    @staticmethod
    def _follow(chain: _Chain) -> Generator[dict[str, Any], None, None]:
        try:
            chain.start()
            for _ in chain.follow(helpers=1):
                columns = chain.take()
                for row in zip(*(each.tolist() for each in columns.values())):
                    yield dict(zip(columns, row))
        finally:
            chain.stop()

    def replace(self, **stages: Stages | None) -> None:
        """Replaces pulse, ratio, gate or regression, from the next row on.

        None brings back the built-in stage. A stage that cannot be used gives
        a DataWarning as the rows are read, and the old one stays. Before the
        first row is asked for, it is an Error then, as it is from live().
        """
        for name in stages:
            if name not in _STAGES:
                raise TypeError(
                    f"There is no stage {name}; there are {', '.join(_STAGES)}"
                )
        # A later stage may need what an earlier one brings.
        for name in filter(stages.__contains__, _STAGES):
            self._vitals.set_property(name, _describe(stages[name] or ""))

    def __next__(self) -> dict[str, Any]:
        return next(self._rows)

    def send(self, value: None) -> dict[str, Any]:
        return self._rows.send(value)

    def throw(self, *exception: Any) -> dict[str, Any]:
        return self._rows.throw(*exception)


def live(
    device: str | os.PathLike[str] | None = None,
    *,
    source: str = "oxisensorsrc",
    after: Stages = (),
    **options: object,
) -> Live:
    """Yields each row from a sensor as it comes, as a dict by field.

    options are the properties of the source and of oxivitals, and after is
    as for analyse(). source="oxitestsrc" gives a simulated patient.
    The sensor is open from the first row asked for until the iterator is
    closed or dropped. Its replace() changes a stage meanwhile.
    """
    return Live(source, after, {"device": device, **options})

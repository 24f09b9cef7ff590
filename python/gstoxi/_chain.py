# SPDX-License-Identifier: LGPL-2.1-or-later
"""Builds a pipeline, sets its options, and follows its bus."""

import numbers
import operator
import os
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from . import _arrays, _stages
from ._gi import GLib, GObject, Gst, GstOxi

# Python sees Ctrl+C only between two waits.
_PATIENCE = 50 * Gst.MSECOND


class Error(Exception):
    """A recording, a sensor or a chain cannot be used."""

    __module__ = "gstoxi"


class DataWarning(UserWarning):
    """A warning or a note from an element, after which the work goes on."""

    __module__ = "gstoxi"


def _list_options(element: Gst.Element) -> dict[str, GObject.ParamSpec]:
    return {
        spec.name.replace("-", "_"): spec
        for spec in element.list_properties()
        if spec.flags & GObject.ParamFlags.WRITABLE
        and spec.owner_type.name.startswith("GstOxi")
        and spec.name != "location"
    }


def _set_option(
    element: Gst.Element, name: str, spec: GObject.ParamSpec, value: Any
) -> None:
    """GObject would only log a value out of range, and use the old one."""
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    try:
        if spec.value_type == GObject.TYPE_STRING:
            is_number = isinstance(value, numbers.Integral)
            value = str(value) if is_number else _stages.describe(value)
        elif spec.value_type == GObject.TYPE_BOOLEAN:
            if value not in (True, False):
                raise TypeError("it must be True or False")
        elif spec.value_type.is_a(GObject.TYPE_ENUM):
            names = GstOxi.enum_list_nicks(spec.value_type)
            if value not in names:
                raise ValueError(
                    f"{name} must be one of {', '.join(names)}, not {value!r}"
                )
        elif hasattr(spec, "minimum"):
            if isinstance(spec.minimum, int):
                value = operator.index(value)
            if not spec.minimum <= value <= spec.maximum:
                raise ValueError(
                    f"{name} must be from {spec.minimum:g}"
                    f" to {spec.maximum:g}, not {value}"
                )
        element.set_property(spec.name, value)
    except TypeError as cause:
        raise TypeError(f"{name} cannot be {value!r}: {cause}") from None


class Chain:
    """A pipeline from a source to a collector of rows, which runs once."""

    def __init__(self, source: str) -> None:
        self._pipeline = Gst.Pipeline()
        self._elements: list[Gst.Element] = []
        self.source = self.add(source)

    def add(self, factory: str) -> Gst.Element:
        if not Gst.ElementFactory.find(factory):
            raise Error(
                f"There is no element “{factory}”; its plugin is not"
                " installed, or not in GST_PLUGIN_PATH"
            )
        return self._append(Gst.ElementFactory.make(factory), factory)

    def _append(self, element: Gst.Element, name: str) -> Gst.Element:
        self._pipeline.add(element)
        if self._elements and not self._elements[-1].link(element):
            raise Error(f"{name} does not take the stream before it")
        self._elements.append(element)
        return element

    def offer(self, name: str, value: object) -> None:
        """Changes the source's default, if it has that option."""
        if name in _list_options(self.source):
            self.source.set_property(name, value)

    def finish(
        self, options: Mapping[str, object], after: _stages.Stages
    ) -> None:
        """Of two elements that have an option, the later gets it."""
        known = {
            name: (element, name, spec)
            for element in self._elements
            for name, spec in _list_options(element).items()
        }
        for name, value in options.items():
            if value is None:
                continue
            if name not in known:
                raise TypeError(
                    f"There is no option {name} for this input;"
                    f" it takes {', '.join(sorted(known))}"
                )
            _set_option(*known[name], value)
        if options.get("sensor") and "model" in known and not (
            options.get("model") or options.get("regression")
        ):
            model = GstOxi.sensor_dup_model(self.source.props.sensor)
            known["model"][0].props.model = model
        if description := _stages.describe(after):
            try:
                stages = Gst.parse_bin_from_description_full(
                    description, True, None, Gst.ParseFlags.FATAL_ERRORS
                )
            except GLib.Error as cause:
                raise Error(f"after: {cause.message}") from None
            self._append(stages, description)
        sink = self.add("fakesink")
        self._collector = GstOxi.Collector.new(sink.get_static_pad("sink"))

    def take(self) -> _arrays.Columns:
        """The rows that have come since the last call."""
        batches: list[tuple[list[str], bytes]] = []
        while True:
            rows, fields = self._collector.take()
            if rows is None:
                return _arrays.join(batches)
            batches.append((fields, rows.get_data()))

    def make_empty_columns(self) -> _arrays.Columns:
        """The fields without any row, while the stream is still there."""
        caps = self._elements[-1].get_static_pad("sink").get_current_caps()
        fields = GstOxi.Info.new_from_caps(caps).get_fields() if caps else []
        return _arrays.join([(fields, b"")] if fields else [])

    def start(self) -> None:
        change = self._pipeline.set_state(Gst.State.PLAYING)
        self._has_started = change != Gst.StateChangeReturn.FAILURE

    def stop(self) -> None:
        self._pipeline.set_state(Gst.State.NULL)

    def _is_evident(self, message: Gst.Message, note: GLib.Error) -> bool:
        """That a pleth gives a stage no ratios to work on is no news."""
        if not isinstance(message.src, GstOxi.Filter) or not note.matches(
            Gst.StreamError.quark(), Gst.StreamError.FORMAT
        ):
            return False
        caps = self.source.get_static_pad("src").get_current_caps()
        channels = GstOxi.Info.new_from_caps(caps).get_channels()
        return len([name for name in channels if name.isdigit()]) < 2

    def _warn(self, note: GLib.Error, helpers: int) -> None:
        # Past this, follow() and the public function lies the user's line.
        warnings.warn(note.message, DataWarning, stacklevel=4 + helpers)

    def follow(self, helpers: int = 0) -> Iterator[None]:
        """Yields when rows wait, until the stream ends.

        helpers counts the calls between the public function and this one.
        """
        kind = Gst.MessageType
        wanted = (
            kind.EOS | kind.ERROR | kind.WARNING | kind.INFO | kind.APPLICATION
        )
        bus = self._pipeline.get_bus()
        while True:
            message = bus.timed_pop_filtered(_PATIENCE, wanted)
            if message is None:
                if not self._has_started:
                    raise Error("The pipeline would not start")
            elif message.type == kind.APPLICATION:
                yield
            elif message.type == kind.WARNING:
                self._warn(message.parse_warning()[0], helpers)
            elif message.type == kind.INFO:
                if not self._is_evident(message, message.parse_info()[0]):
                    self._warn(message.parse_info()[0], helpers)
            elif message.type == kind.ERROR:
                raise _stages.find_exception(message.src) or Error(
                    message.parse_error()[0].message
                )
            else:
                return

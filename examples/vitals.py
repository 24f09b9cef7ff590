#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints the vitals in a recording: ./vitals.py recording.csv"""

import sys

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstOxi", "1.0")
from gi.repository import Gst, GstOxi  # noqa: E402


def print_row(_sink: Gst.Element, buffer: Gst.Buffer, pad: Gst.Pad) -> None:
    row = Gst.Sample.new(buffer, pad.get_current_caps(), None, None)
    time, spo2, pulse = (
        GstOxi.sample_read_field(row, name)
        for name in ("time", "spo2", "pulse_rate")
    )
    print(f"{time:.0f} s: SpO2 {spo2:.0f}, pulse {pulse:.0f}")


def main(path: str) -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(
        "oxifilesrc name=source ! oxivitals"
        " ! fakesink name=sink signal-handoffs=true"
    )
    pipeline.get_by_name("source").props.location = path
    pipeline.get_by_name("sink").connect("handoff", print_row)
    pipeline.set_state(Gst.State.PLAYING)
    end = pipeline.get_bus().timed_pop_filtered(
        Gst.CLOCK_TIME_NONE, Gst.MessageType.EOS | Gst.MessageType.ERROR
    )
    pipeline.set_state(Gst.State.NULL)
    if end.type == Gst.MessageType.ERROR:
        sys.exit(end.parse_error()[0].message)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])

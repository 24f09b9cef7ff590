#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
import gi

gi.require_versions({"Gtk": "4.0", "GstOxi": "1.0", "OxiGtk": "1.0"})
from gi.repository import GstOxi, Gtk, OxiGtk  # noqa: E402


def activate(app: Gtk.Application) -> None:
    window = Gtk.ApplicationWindow(application=app, title="Bedside")
    window.set_default_size(800, 560)
    window.set_child(OxiGtk.MonitorView(monitor=monitor))
    window.present()


monitor = GstOxi.Monitor(source="oxitestsrc is-live=true")
app = Gtk.Application()
app.connect("activate", activate)
monitor.start()
app.run()
monitor.stop()

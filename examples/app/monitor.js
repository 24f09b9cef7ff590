#!/usr/bin/env -S gjs -m
// SPDX-License-Identifier: LGPL-2.1-or-later
import Gio from "gi://Gio";
import Gtk from "gi://Gtk?version=4.0";
import OxiGtk from "gi://OxiGtk?version=1.0";

const layout = Gio.File.new_for_uri(import.meta.url).resolve_relative_path("../monitor.ui");
const app = new Gtk.Application();

app.connect("activate", () => {
  OxiGtk.init();
  const builder = Gtk.Builder.new_from_file(layout.get_path());
  const monitor = builder.get_object("monitor");
  const window = builder.get_object("window");

  monitor.start();
  app.connect("shutdown", () => monitor.stop());
  app.add_window(window);
  window.present();
});
app.run([]);

// SPDX-License-Identifier: LGPL-2.1-or-later
// valac --pkg gstoxi-gtk-1.0 monitor.vala

int main (string[] args) {
    var monitor = new GstOxi.Monitor ("oxitestsrc is-live=true");
    var app = new Gtk.Application (null, 0);

    try {
        monitor.start ();
    } catch (Error error) {
        printerr ("%s\n", error.message);
        return 1;
    }
    app.activate.connect (() => {
        var window = new Gtk.ApplicationWindow (app);
        window.set_default_size (800, 560);
        window.child = new OxiGtk.MonitorView (monitor);
        window.present ();
    });
    return app.run (args);
}

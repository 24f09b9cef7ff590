// Where the pages of other namespaces are.
baseURLs = [
  ["GLib", "https://docs.gtk.org/glib/"],
  ["GObject", "https://docs.gtk.org/gobject/"],
  ["Gio", "https://docs.gtk.org/gio/"],
  ["Gtk", "https://docs.gtk.org/gtk4/"],
  ["GstOxi", "../gstoxi-1.0/"],
];

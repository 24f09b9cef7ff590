# It is built as anyone's app would be: without the tree's root among its include folders, and
# linked to the installed libraries alone.
live_deps = [adwaita_dep, gstoxi_gtk_dep, math_dep]
live_lib = static_library('oxi-live',
  'oxibanner.c',
  'oxilimitsmenu.c',
  'oxiliveview.c',
  'oxipatientmenu.c',
  c_args: app_args,
  dependencies: live_deps)
live_dep = declare_dependency(link_with: live_lib, dependencies: live_deps)

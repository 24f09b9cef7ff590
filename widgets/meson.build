gtk_dep = dependency('gtk4', version: '>= 4.8', required: get_option('gtk'))
has_widgets = gtk_dep.found()
if not has_widgets
  subdir_done()
endif

gstoxi_gtk_headers = files(
  'oxigtk.h',
  'oxigtkalarmbanner.h',
  'oxigtkmonitorview.h',
  'oxigtkpleth.h',
  'oxigtktrend.h',
  'oxigtkvitaltile.h',
  'oxigtkwidget.h',
)
gstoxi_gtk_sources = files(
  'oxigtk.c',
  'oxigtkalarmbanner.c',
  'oxigtkmonitorview.c',
  'oxigtkpleth.c',
  'oxigtktrend.c',
  'oxigtkvitaltile.c',
  'oxigtkwidget.c',
)

gstoxi_gtk_lib = shared_library('gstoxi-gtk-' + api_version, gstoxi_gtk_sources, drawing_sources,
  'oxigtkcanvas.c',
  'oxigtkfeed.c',
  'oxigtkfindings.c',
  'oxigtklayouts.c',
  'oxigtknodes.c',
  'oxigtkpast.c',
  gnome.compile_resources('oxigtk-resources', 'oxigtk.gresource.xml',
    c_name: 'oxi_gtk',
    extra_args: '--internal'),
  dependencies: [internal_dep, gstoxi_dep, gtk_dep],
  gnu_symbol_visibility: 'hidden',
  version: '0.0.0',
  install: true,
  install_rpath: private_libdir)
gstoxi_gtk_dep = declare_dependency(
  link_with: gstoxi_gtk_lib,
  include_directories: include_directories('.'),
  dependencies: [gstoxi_dep, gtk_dep])

install_headers(gstoxi_gtk_headers, subdir: 'gstoxi-gtk-' + api_version)
import('pkgconfig').generate(
  name: 'gstoxi-gtk-' + api_version,
  description: 'GTK 4 widgets that show an oximetry monitor',
  libraries: ['-L${libdir}', '-lgstoxi-gtk-' + api_version],
  requires: ['gstoxi-' + api_version, gtk_dep],
  subdirs: 'gstoxi-gtk-' + api_version)

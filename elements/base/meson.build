gstoxi_headers = files(
  'gstoxi.h',
  'gstoxiblock.h',
  'gstoxiblockfilter.h',
  'gstoxifilter.h',
  'gstoxiinfo.h',
  'gstoxiratioextractor.h',
  '../../models/vocabulary/oxistatus.h',
)
gstoxi_sources = files(
  'gstoxibindings.c',
  'gstoxiblock.c',
  'gstoxiblockfilter.c',
  'gstoxifilter.c',
  'gstoxiinfo.c',
  'gstoxiratioextractor.c',
  'gstoxireasons.c',
  'gstoxistatus.c',
)
gstoxi_include = include_directories('.', '../../models/vocabulary')

gstoxi_lib = shared_library('gstoxi-' + api_version, gstoxi_sources,
  include_directories: gstoxi_include,
  dependencies: [internal_dep, gst_dep],
  gnu_symbol_visibility: 'hidden',
  link_args: private_link_args['underscored'],
  version: '0.0.0',
  install: true,
  install_rpath: private_libdir)
gstoxi_dep = declare_dependency(
  link_with: gstoxi_lib,
  include_directories: gstoxi_include,
  dependencies: gst_dep)

install_headers(gstoxi_headers, subdir: 'gstoxi-' + api_version)
import('pkgconfig').generate(
  name: 'gstoxi-' + api_version,
  description: 'Streams and base classes for GStreamer oximetry elements',
  libraries: ['-L${libdir}', '-lgstoxi-' + api_version],
  requires: gst_dep,
  subdirs: 'gstoxi-' + api_version)

gir_scanner = find_program('g-ir-scanner', required: get_option('introspection'))
gir_dep = dependency('gobject-introspection-1.0', required: get_option('introspection'))
typelib = []
# The scanner runs the library, which a sanitized one does not allow.
if gir_scanner.found() and gir_dep.found() and get_option('b_sanitize') == 'none'
  typelib += gnome.generate_gir(gstoxi_lib,
    sources: gstoxi_headers + files('gstoxibindings.h') + gstoxi_sources,
    namespace: 'GstOxi',
    nsversion: api_version,
    identifier_prefix: ['GstOxi', 'Oxi'],
    symbol_prefix: ['gst_oxi', 'oxi'],
    includes: 'Gst-1.0',
    header: 'gstoxi.h',
    export_packages: 'gstoxi-' + api_version,
    dependencies: internal_dep,
    extra_args: ['--quiet', '--add-init-section=extern void gst_init (int *, char ***);' +
      'g_setenv ("GST_REGISTRY_DISABLE", "yes", TRUE); gst_init (NULL, NULL);'],
    install: true)[1]
endif

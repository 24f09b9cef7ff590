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

gstoxi_headers = files(
  'gstoxi.h',
  'gstoxiblock.h',
  'gstoxiblockfilter.h',
  'gstoxifilter.h',
  'gstoxiinfo.h',
  'gstoxiratioextractor.h',
  'monitor/gstoxiepisode.h',
  'monitor/gstoxilimits.h',
  'monitor/gstoximonitor.h',
  'monitor/gstoxivital.h',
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
  'monitor/gstoxienums.c',
  'monitor/gstoxiepisode.c',
  'monitor/gstoxilimits.c',
  'monitor/gstoximonitor.c',
  'monitor/gstoximonitorcontrols.c',
  'monitor/gstoximonitorrun.c',
  'monitor/gstoximonitorstate.c',
  'monitor/gstoxivital.c',
  'monitor/oxialarmsound.c',
  'monitor/oxibedlists.c',
  'monitor/oxibedsink.c',
  'monitor/oxiparts.c',
  'monitor/oxipublish.c',
  'monitor/oxirun.c',
)
# The monitor shares these with the plugins. Each has a hidden copy, since they are no interface.
shared_sources = files(
  '../common/gstoxicaps.c',
  '../common/gstoxilog.c',
  '../common/gstoxipads.c',
  '../monitor/gstoxidisplay.c',
  '../monitor/gstoxiending.c',
  '../monitor/gstoxiwardstream.c',
  '../monitor/oxiprobe.c',
)
gstoxi_include = include_directories('.', 'monitor', '../../models/vocabulary')

gstoxi_lib = shared_library('gstoxi-' + api_version, gstoxi_sources, shared_sources,
  include_directories: gstoxi_include,
  dependencies: [internal_dep, gst_dep, gst_base_dep],
  gnu_symbol_visibility: 'hidden',
  link_args: private_link_args['underscored'],
  version: '0.0.0',
  install: true,
  install_rpath: private_libdir)
gstoxi_dep = declare_dependency(
  link_with: gstoxi_lib,
  include_directories: gstoxi_include,
  dependencies: [gst_dep, gio_dep[0]])

install_headers(gstoxi_headers, subdir: 'gstoxi-' + api_version)
import('pkgconfig').generate(
  name: 'gstoxi-' + api_version,
  description: 'An oximetry monitor, and the streams and base classes of its GStreamer elements',
  libraries: ['-L${libdir}', '-lgstoxi-' + api_version],
  requires: [gst_dep, gio_dep[0]],
  subdirs: 'gstoxi-' + api_version)

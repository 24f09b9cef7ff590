project('gst-oximetry', 'c',
  version: '0.2.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release'])

api_version = '1.0'
cc = meson.get_compiler('c')
gnome = import('gnome')

gio_dep = [dependency('gio-2.0', version: '>= 2.74'), dependency('gio-unix-2.0')]
gst_dep = dependency('gstreamer-1.0', version: '>= 1.22')
gst_base_dep = dependency('gstreamer-base-1.0')
json_dep = dependency('json-glib-1.0')
gsl_dep = dependency('gsl')
fftw_dep = dependency('fftw3f')
flac_dep = dependency('flac')
archive_dep = dependency('libarchive')
matio_dep = dependency('matio', required: get_option('matlab'), include_type: 'system')
math_dep = cc.find_library('m', required: false)

private_libdir = get_option('prefix') / get_option('libdir') / meson.project_name()

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DG_LOG_DOMAIN="Oxi"',
  '-DGETTEXT_PACKAGE="@0@"'.format(meson.project_name()),
  '-DPACKAGE="@0@"'.format(meson.project_name()),
  '-DVERSION="@0@"'.format(meson.project_version()),
  '-DLOCALEDIR="@0@"'.format(get_option('prefix') / get_option('localedir')),
  cc.get_supported_arguments(
    '-Wno-unused-parameter', '-Wmissing-prototypes', '-Wshadow', '-Wformat-security', '-Wvla',
    # Results do not depend on whether the processor fuses multiply and add.
    '-ffp-contract=off',
    # These let loops be vectorised. Unlike fast-math, they keep NaN and infinity.
    '-fopenmp-simd', '-fno-math-errno', '-fno-trapping-math'),
  language: 'c')

if get_option('fuzzers')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

# Two versions can meet in one process, as when a checkout's plugins run beside an installed copy.
# So a private library has the version in its name, and so has every private symbol.
private_suffix = '-' + meson.project_version()
private_link_args = {}
foreach name, symbols : {'all': '*', 'underscored': '_gst_oxi_*'}
  configure_file(input: 'private.map.in', output: name + '.map',
    configuration: {'VERSION': meson.project_version(), 'SYMBOLS': symbols})
  private_link_args += {name: '-Wl,--version-script=' + meson.current_build_dir() / name + '.map'}
endforeach

root_include = include_directories('.')

subdir('data')
subdir('models')
subdir('display')
subdir('formats')
subdir('drivers')

# Shared, so that one process has one set of FFT plans and resources. It has no stable interface
# and installs no headers.
internal_lib = shared_library('oxi-internal' + private_suffix,
  model_sources, display_sources, format_sources, driver_sources, resources,
  include_directories: root_include,
  dependencies: [gio_dep, json_dep, gsl_dep, fftw_dep, flac_dep, math_dep, dependency('dl')],
  c_args: cc.get_supported_arguments('-fno-semantic-interposition'),
  link_args: private_link_args['all'],
  install: true,
  install_dir: private_libdir)
internal_dep = declare_dependency(
  link_with: internal_lib,
  include_directories: root_include,
  dependencies: [gio_dep, json_dep, gsl_dep, math_dep])

modules = [shared_module('oxi-zip' + private_suffix,
  'formats/import/oxiworkbook.c', 'formats/import/oxizip.c',
  dependencies: [internal_dep, archive_dep],
  install: true,
  install_dir: private_libdir,
  install_rpath: private_libdir)]
if matio_dep.found()
  modules += shared_module('oxi-matlab' + private_suffix, 'formats/recording/oximatlabrecording.c',
    dependencies: [internal_dep, matio_dep],
    install: true,
    install_dir: private_libdir,
    install_rpath: private_libdir)
endif

subdir('data/pulse')
subdir('elements')
subdir('plugins')
subdir('widgets')
subdir('bindings')
subdir('tools')
subdir('app')
subdir('python')
subdir('docs')
subdir('po')
alias_target('products', plugins, modules, oxi, apps)

if get_option('tests').allowed()
  subdir('tests')
endif
subdir('tests/fuzz')

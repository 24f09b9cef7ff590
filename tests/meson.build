gst_check_dep = dependency('gstreamer-check-1.0', required: get_option('tests'))
if not gst_check_dep.found()
  subdir_done()
endif

example_plugin = shared_module('gstrmsratio', '../examples/rmsratio.c',
  dependencies: [gstoxi_dep, math_dep],
  gnu_symbol_visibility: 'hidden')

test_deps = [elements_dep, edf_dep, gst_check_dep, dependency('gstreamer-controller-1.0')]
if has_media
  test_deps += media_dep
endif
# Tables of cases leave out the members that they do not need, and override defaults.
test_args = ['-Wno-missing-field-initializers', '-Wno-override-init']
support_lib = static_library('support', 'support.c', 'board.c', dependencies: test_deps,
  c_args: test_args)

foreach name : [
  'blood',
  'boards',
  'calibration',
  'command',
  'dissociation',
  'ecmo',
  'edf',
  'events',
  'faults',
  'features',
  'frames',
  'iio',
  'outputs',
  'oxygen',
  'pipelines',
  'ratios',
  'recordings',
  'regression',
  'seeking',
  'sensors',
  'signal',
  'simulator',
  'streams',
  'table',
  'timing',
  'wfdb',
] + (has_media ? ['media'] : [])
  program = executable('test-' + name, name + '.c', link_with: support_lib, dependencies: test_deps,
    c_args: test_args)
  test(name, program,
    protocol: 'tap',
    timeout: 900,
    depends: [oxi, example_plugin],
    env: {
      'G_TEST_SRCDIR': meson.project_source_root(),
      'G_TEST_BUILDDIR': meson.project_build_root(),
      'G_SLICE': 'always-malloc',
      'GST_REGISTRY': meson.current_build_dir() / name + '.registry',
      'GST_PLUGIN_PATH_1_0': '',
      'GST_PLUGIN_SYSTEM_PATH_1_0': '',
      'OXI_TEST_STOCK_PLUGINS': gst_dep.get_variable('pluginsdir'),
      'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'lsan.supp',
      'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
    })
endforeach

gst_check_dep = dependency('gstreamer-check-1.0', required: get_option('tests'))
# It checks our own reader and writer.
edf_dep = cc.find_library('edf', has_headers: 'edflib.h', required: get_option('tests'))
if not gst_check_dep.found() or not edf_dep.found()
  subdir_done()
endif

# A test leaves with its feature only if that was turned off by name.
foreach feature, is_built : {
  'app': apps.length() > 0,
  'doc': has_reference or get_option('b_sanitize') != 'none',
  'gtk': has_widgets,
  'hospital': 'oximetryfhir' in plugin_deps and 'oximetrymqtt' in plugin_deps,
  'matlab': matio_dep.found(),
  'media': 'oximetrymedia' in plugin_deps,
  'python': has_python or get_option('b_sanitize') != 'none',
  'render': 'oximetryrender' in plugin_deps,
  'vapi': has_vapi or get_option('b_sanitize') != 'none',
  'web': 'oximetryweb' in plugin_deps,
}
  assert(is_built or get_option(feature).disabled() or not get_option('tests').enabled(),
    f'The tests of “@feature@” would be left out. Install what it needs, or give -D@feature@=disabled.')
endforeach

# These link against the public library alone.
example_plugin = []
foreach path : ['../examples/rmsratio', '../examples/upstrokepulse', 'streams/outsiders']
  example_plugin += shared_module('gst' + path.split('/')[-1], path + '.c',
    dependencies: [gstoxi_dep, math_dep],
    gnu_symbol_visibility: 'hidden')
endforeach

test_deps = [elements_dep, edf_dep, flac_dep, gst_check_dep, dependency('gstreamer-controller-1.0')]
optional_tests = []
foreach name, dep : plugin_deps
  test_deps += dep
  optional_tests += name == 'oximetry' ? [] : name.replace('oximetry', 'plugins/')
endforeach
optional_tests += 'oximetryfhir' in plugin_deps ? ['plugins/delivery', 'plugins/wallclock'] : []
has_station = 'oximetrymqtt' in plugin_deps and 'oximetryweb' in plugin_deps
optional_tests += 'oximetryweb' in plugin_deps ? ['plugins/views', 'plugins/ward'] : []
optional_tests += has_station ? ['plugins/station'] : []
optional_tests += has_station and 'oximetryfhir' in plugin_deps and 'oximetrymedia' in plugin_deps ? ['plugins/ending'] : []
test_deps += matio_dep
optional_tests += matio_dep.found() ? ['recordings/matlab'] : []
# Tables of cases leave out the members that they do not need, and override defaults.
test_args = ['-Wno-missing-field-initializers', '-Wno-override-init']
support_lib = static_library('support', 'support/support.c', 'support/bluez.c', 'support/board.c',
  'support/heart.c', 'support/peer.c', dependencies: test_deps, c_args: test_args)

# What single programs need besides.
firmware_deps = [declare_dependency(sources: files('../examples/firmware/max30102/oxiframe.c'))]
simavr_dep = dependency('simavr', required: get_option('tests'), include_type: 'system')
if simavr_dep.found()
  firmware_deps += declare_dependency(sources: files('sensors/uno.c'), dependencies: simavr_dep,
    compile_args: '-DHAVE_SIMAVR')
endif
page_dep = declare_dependency(sources: files('plugins/page.c'))
own_deps = {'firmware': firmware_deps, 'views': page_dep, 'ward': page_dep, 'web': page_dep}

# No test may reach the machine's own Bluetooth.
no_system_bus = {'DBUS_SYSTEM_BUS_ADDRESS': 'unix:path=/dev/null/no-bus'}
test_env = no_system_bus + {
  'G_TEST_SRCDIR': meson.project_source_root(),
  'G_TEST_BUILDDIR': meson.project_build_root(),
  'G_SLICE': 'always-malloc',
  'GST_PLUGIN_PATH_1_0': '',
  'GST_PLUGIN_SYSTEM_PATH_1_0': '',
  'OXI_TEST_NPM': meson.project_source_root() / 'build' / 'fhir-validator',
  'OXI_TEST_STOCK_PLUGINS': gst_dep.get_variable('pluginsdir'),
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'support/lsan.supp',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
}

subdir('threads')

# About how many seconds the slow programs take, mostly in waiting. The longest start first, and
# "./run test quick" leaves them all out.
slow_tests = {
  'app': 120,
  'app-bluetooth': 60,
  'bluetooth': 40,
  'boards': 100,
  'delivery': 50,
  'fhir': 20,
  'firmware': 35,
  'iio': 30,
  'mqtt': 15,
  'probe': 55,
  'provider': 45,
  'render': 15,
  'replay': 30,
  'review': 20,
  'sensors': 30,
  'station': 70,
  'tones': 10,
  'wallclock': 10,
  'views': 30,
  'ward': 60,
  'watch': 45,
  'web': 30,
}

foreach path : [
  'analysis/beats',
  'analysis/beattable',
  'analysis/blood',
  'analysis/breathing',
  'analysis/faults',
  'analysis/kernels',
  'analysis/movement',
  'analysis/ratios',
  'analysis/reference',
  'analysis/regression',
  'analysis/signal',
  'analysis/simulator',
  'analysis/validation',
  'commands/calibration',
  'commands/command',
  'commands/compare',
  'commands/features',
  'commands/nights',
  'commands/watch',
  'monitor/alarms',
  'monitor/emergencies',
  'monitor/imprecise',
  'monitor/notes',
  'monitor/procedures',
  'monitor/tones',
  'recordings/clocks',
  'recordings/containers',
  'recordings/devices',
  'recordings/edf',
  'recordings/files',
  'recordings/meaning',
  'recordings/readings',
  'recordings/recordings',
  'recordings/table',
  'recordings/wfdb',
  'sensors/bluetooth',
  'sensors/boards',
  'sensors/firmware',
  'sensors/frames',
  'sensors/iio',
  'sensors/probe',
  'sensors/provider',
  'sensors/sensors',
  'streams/elements',
  'streams/events',
  'streams/outputs',
  'streams/pipelines',
  'streams/reasons',
  'streams/seeking',
  'streams/streams',
  'streams/swapping',
  'streams/timing',
  'therapy/dissociation',
  'therapy/ecmo',
  'therapy/oxygen',
] + optional_tests
  name = path.split('/')[1]
  # In these, one thread does all the work.
  if get_option('b_sanitize') == 'thread' and (path.startswith('analysis/') or
      name in ['boards', 'calibration', 'dissociation', 'ecmo', 'emergencies', 'firmware', 'frames'])
    continue
  endif
  program = executable('test-' + name, path + '.c', link_with: [support_lib, analysis_lib],
    dependencies: [test_deps, own_deps.get(name, [])], c_args: test_args)
  test(name, program,
    protocol: 'tap',
    timeout: 900,
    suite: name in slow_tests ? 'slow' : [],
    priority: slow_tests.get(name, 0),
    depends: [oxi, modules, plugins, example_plugin, preloads],
    env: test_env + {
      # Leaks inside other libraries can be suppressed only with whole stacks, which are slow.
      # GCC 12's leak check guesses the size of a library's thread-local data, and can crash on that.
      'ASAN_OPTIONS': 'intercept_tls_get_addr=0:fast_unwind_on_malloc=' + (name in ['ending', 'media', 'station', 'views', 'ward', 'watch', 'web'] ? '0' : '1'),
      'GST_REGISTRY': meson.current_build_dir() / name + '.registry',
    })
endforeach

# gst-launch-1.0 cannot load sanitized plugins.
if get_option('b_sanitize') == 'none'
  test('manual', find_program('commands/manual.sh'),
    args: [meson.project_source_root(), meson.project_build_root()],
    depends: [oxi, modules, plugins],
    env: no_system_bus,
    protocol: 'tap',
    timeout: 300)
endif

executable('vitals', '../examples/vitals.c', dependencies: gstoxi_dep)

subdir('embedding')
subdir('widgets')
subdir('app')
subdir('benchmarks')
subdir('evidence')

if has_python
  test('python', python,
    args: files('python/module.py'),
    protocol: 'tap',
    timeout: 300,
    depends: [oxi, plugins, typelib],
    env: no_system_bus + {
      'GI_TYPELIB_PATH': meson.project_build_root() / 'bindings',
      'GST_PLUGIN_PATH': meson.project_build_root() / 'plugins',
      'GST_REGISTRY': meson.current_build_dir() / 'python.registry',
      'LD_LIBRARY_PATH': meson.project_build_root() / 'elements/base',
      'PATH': meson.project_build_root() / 'tools' + ':/usr/bin:/bin',
      'PYTHONDONTWRITEBYTECODE': '1',
      'PYTHONPATH': meson.project_source_root() / 'python',
    })
endif

if get_option('b_sanitize') == 'none'
  # It tries all that can be installed.
  if apps.length() > 0 and has_python and has_vapi and has_reference
    test('installed', find_program('installed.sh'),
      args: [meson.project_source_root(), meson.project_build_root(), get_option('prefix'), get_option('libdir')],
      env: no_system_bus,
      protocol: 'tap',
      timeout: 900)
  else
    test('installed', find_program('echo'), args: '1..0 # SKIP it needs the features app, python, vapi and doc', protocol: 'tap')
  endif
  test('run', find_program('commands/run.sh'), args: meson.project_source_root(), env: no_system_bus, protocol: 'tap',
    timeout: 300)
endif

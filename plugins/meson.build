core_plugin = shared_module('gstoximetry', 'gstoximetry.c',
  dependencies: elements_dep,
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
  install_rpath: private_libdir)

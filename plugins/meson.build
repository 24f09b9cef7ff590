plugins = []
foreach name, dep : plugin_deps
  plugins += shared_module('gst' + name, 'gst' + name + '.c',
    dependencies: dep,
    gnu_symbol_visibility: 'hidden',
    install: true,
    install_dir: get_option('libdir') / 'gstreamer-1.0',
    install_rpath: private_libdir)
endforeach

# What other languages need of the two libraries, and their reference. All of it is made from the
# comments in the source.
gir_scanner = find_program('g-ir-scanner', required: get_option('introspection'))
gir_dep = dependency('gobject-introspection-1.0', required: get_option('introspection'))
typelib = []
has_vapi = false
has_reference = false
# The scanner runs the library, which a sanitized one does not allow.
if get_option('b_sanitize') != 'none'
  subdir_done()
elif not gir_scanner.found() or not gir_dep.found()
  assert(not get_option('vapi').enabled() and not get_option('doc').enabled(),
    'The features vapi and doc need introspection')
  subdir_done()
endif

has_vapi = find_program('vapigen', required: get_option('vapi')).found()
gi_docgen = find_program('gi-docgen', required: get_option('doc'))
has_reference = gi_docgen.found()
# A newer tool's new warning must not break a packager's build.
is_strict = get_option('tests').enabled()

libraries = [{
  'package': 'gstoxi',
  'namespace': 'GstOxi',
  'library': gstoxi_lib,
  'sources': gstoxi_headers + files('../elements/base/gstoxibindings.h') + gstoxi_sources,
  'header': 'gstoxi.h',
  'identifier_prefix': ['GstOxi', 'Oxi'],
  'symbol_prefix': ['gst_oxi', 'oxi'],
  'includes': ['Gio-2.0', 'Gst-1.0'],
  'vala_packages': ['gio-2.0', 'gstreamer-1.0'],
  'dependencies': internal_dep,
}]
if has_widgets
  libraries += {
    'package': 'gstoxi-gtk',
    'namespace': 'OxiGtk',
    'library': gstoxi_gtk_lib,
    'sources': gstoxi_gtk_headers + gstoxi_gtk_sources,
    'header': 'oxigtk.h',
    'identifier_prefix': 'OxiGtk',
    'symbol_prefix': 'oxi_gtk',
    'includes': ['Gtk-4.0'],
    'vala_packages': ['gstreamer-1.0', 'gtk4'],
    'dependencies': [internal_dep, gstoxi_gtk_dep],
  }
endif

# Each library builds on those before it.
girs = []
vapis = []
foreach library : libraries
  package = library['package'] + '-' + api_version
  gir = gnome.generate_gir(library['library'],
    sources: library['sources'],
    namespace: library['namespace'],
    nsversion: api_version,
    identifier_prefix: library['identifier_prefix'],
    symbol_prefix: library['symbol_prefix'],
    includes: girs + library['includes'],
    header: library['header'],
    export_packages: package,
    dependencies: library['dependencies'],
    extra_args: ['--quiet', '--warn-all', '--add-init-section=extern void gst_init (int *, char ***);' +
      'g_setenv ("GST_REGISTRY_DISABLE", "yes", TRUE); gst_init (NULL, NULL);'],
    fatal_warnings: is_strict,
    install: true)
  girs += gir[0]
  typelib += gir[1]

  if has_vapi
    vapis += gnome.generate_vapi(package,
      sources: gir[0],
      packages: vapis + library['vala_packages'],
      gir_dirs: meson.current_build_dir(),
      metadata_dirs: meson.current_source_dir(),
      install: true)
  endif

  if has_reference
    config = configure_file(input: 'reference' / library['package'] + '.toml.in', output: '@BASENAME@',
      configuration: {'VERSION': meson.project_version()})
    custom_target(package + '-reference',
      input: gir[0],
      output: package,
      command: [gi_docgen, 'generate', '--quiet', '--no-namespace-dir', is_strict ? '--fatal-warnings' : [],
        '--config', config, '--content-dir', meson.current_source_dir() / 'reference',
        '--add-include-path', meson.current_build_dir(), '--output-dir', '@OUTPUT@', '@INPUT@'],
      depend_files: [config, 'reference' / library['package'] + '.md', 'reference/urlmap.js'],
      install: true,
      install_dir: get_option('datadir') / 'doc')
  endif
endforeach
alias_target('typelibs', typelib)

gir_scanner = find_program('g-ir-scanner', required: get_option('introspection'))
gir_dep = dependency('gobject-introspection-1.0', required: get_option('introspection'))
typelib = []
# The scanner runs the library, which a sanitized one does not allow.
if gir_scanner.found() and gir_dep.found() and get_option('b_sanitize') == 'none'
  typelib += gnome.generate_gir(gstoxi_lib,
    sources: gstoxi_headers + files('../elements/base/gstoxibindings.h') + gstoxi_sources,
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

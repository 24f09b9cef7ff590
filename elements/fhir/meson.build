fhir_soup_dep = dependency('libsoup-3.0', required: get_option('hospital'))
if sqlite_dep.found() and fhir_soup_dep.found()
  fhir_lib = static_library('oxi-fhir',
    'gstoxifhirsink.c', 'oxifhirclient.c',
    dependencies: [delivery_dep, fhir_soup_dep],
    gnu_symbol_visibility: 'hidden')
  plugin_deps += {
    'oximetryfhir': declare_dependency(link_with: fhir_lib, dependencies: [delivery_dep, fhir_soup_dep]),
  }
endif

if sqlite_dep.found()
  hl7_lib = static_library('oxi-hl7',
    'gstoxihl7sink.c', 'oximllpclient.c',
    dependencies: delivery_dep,
    gnu_symbol_visibility: 'hidden')
  plugin_deps += {
    'oximetryhl7': declare_dependency(link_with: hl7_lib, dependencies: delivery_dep),
  }
endif

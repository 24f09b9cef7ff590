# The widgets draw with these too.
drawing_sources = files('oxicaption.c', 'oxiplot.c')

pango_dep = dependency('pangocairo', required: get_option('render'))
if pango_dep.found()
  render_lib = static_library('oxi-render', 'gstoxirender.c', 'oxipainter.c', drawing_sources,
    dependencies: [elements_dep, pango_dep],
    gnu_symbol_visibility: 'hidden')
  plugin_deps += {
    'oximetryrender': declare_dependency(link_with: render_lib, dependencies: [elements_dep, pango_dep]),
  }
endif

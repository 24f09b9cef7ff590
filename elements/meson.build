subdir('base')

element_sources = files(
  'blood/gstoxidirectlight.c',
  'blood/gstoxiregression.c',
  'blood/gstoxiunmix.c',
  'chains/gstoxivitals.c',
  'conditioning/gstoxiblocksplit.c',
  'conditioning/gstoxilowpass.c',
  'gstoxielements.c',
  'gstoxiregister.c',
  'outputs/gstoxitextsink.c',
  'quality/gstoxipulserate.c',
  'quality/gstoxisnrgate.c',
  'ratio/gstoxiratio.c',
  'ratio/gstoxiratioderivative.c',
  'ratio/gstoxiratiopeak.c',
  'ratio/gstoxiratiospectral.c',
  'sources/gstoxifilesrc.c',
  'sources/gstoxireadersrc.c',
  'sources/gstoxitestsrc.c',
)

# Static, so that the plugin, the command and the tests hold the same elements.
elements_lib = static_library('oxi-elements', element_sources,
  dependencies: [internal_dep, gstoxi_dep, gst_base_dep],
  gnu_symbol_visibility: 'hidden')
elements_dep = declare_dependency(
  link_with: elements_lib,
  dependencies: [internal_dep, gstoxi_dep, gst_base_dep])

subdir('base')

element_sources = files(
  'beats/gstoxibeatfilter.c',
  'beats/gstoxibeats.c',
  'beats/gstoxibreathrate.c',
  'beats/gstoxivariability.c',
  'blood/gstoxiabsorbance.c',
  'blood/gstoxiadjustable.c',
  'blood/gstoxidirectlight.c',
  'blood/gstoxiecmo.c',
  'blood/gstoxiregression.c',
  'blood/gstoxiunmix.c',
  'chains/gstoxidissociation.c',
  'chains/gstoxifieldkeeper.c',
  'chains/gstoxistage.c',
  'chains/gstoxistagechain.c',
  'chains/gstoxivitals.c',
  'common/gstoxicaps.c',
  'common/gstoxiconverter.c',
  'common/gstoxilog.c',
  'common/gstoxipads.c',
  'common/gstoxistartrace.c',
  'common/gstoxiproperties.c',
  'common/gstoxitimeline.c',
  'conditioning/gstoxiaverage.c',
  'conditioning/gstoxiblocksplit.c',
  'conditioning/gstoxilookahead.c',
  'conditioning/gstoxilowpass.c',
  'conditioning/gstoximerge.c',
  'gstoxiregister.c',
  'monitor/gstoxialarm.c',
  'monitor/gstoxidisplay.c',
  'monitor/gstoxiending.c',
  'monitor/gstoxiupstream.c',
  'monitor/gstoxiwardstream.c',
  'outputs/gstoxiedfsink.c',
  'outputs/gstoxiinputguard.c',
  'outputs/gstoxitextsink.c',
  'pulse/gstoxipulserate.c',
  'quality/gstoxipulsewatch.c',
  'quality/gstoxisnrgate.c',
  'ratio/gstoxiratio.c',
  'ratio/gstoxiratioderivative.c',
  'ratio/gstoxiratiopeak.c',
  'ratio/gstoxiratios.c',
  'ratio/gstoxiratiospectral.c',
  'sources/gstoxideviceprovider.c',
  'sources/gstoxiedfdec.c',
  'sources/gstoxifilesrc.c',
  'sources/gstoxireadersrc.c',
  'sources/gstoxisensorsrc.c',
  'sources/gstoxitablesrc.c',
  'sources/gstoxitestsrc.c',
  'sources/gstoxitubesrc.c',
  'therapy/gstoxicurvestage.c',
  'therapy/gstoxiendtidal.c',
  'therapy/gstoxigasstage.c',
  'therapy/gstoxiodcfit.c',
  'therapy/gstoxioxygendriver.c',
  'therapy/gstoxioxygensink.c',
  'therapy/gstoxisteadypairs.c',
)

# Static, so that the plugin, the command and the tests hold the same elements.
elements_lib = static_library('oxi-elements', element_sources,
  dependencies: [internal_dep, gstoxi_dep, gst_base_dep],
  gnu_symbol_visibility: 'hidden')
elements_dep = declare_dependency(
  link_with: elements_lib,
  dependencies: [internal_dep, gstoxi_dep, gst_base_dep])

# Each of these folders adds a plugin, if its libraries are there.
plugin_deps = {'oximetry': elements_dep}
subdir('media')
subdir('render')
subdir('web')
subdir('delivery')
subdir('fhir')
subdir('hl7')
subdir('mqtt')

display_sources = files(
  'oxibedside.c',
  'oxibedtext.c',
  'oxichart.c',
  'oxicurveplot.c',
  'oxilimitedit.c',
  'oxinightlayout.c',
  'oxipleth.c',
  'oxiproceduretext.c',
  'oxistay.c',
  'oxitrend.c',
)

display_sources = files(
  'oxibedside.c',
  'oxichart.c',
  'oxilimitedit.c',
  'oxinightlayout.c',
  'oxipleth.c',
  'oxistay.c',
  'oxitrend.c',
)

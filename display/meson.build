display_sources = files(
  'oxibedside.c',
  'oxibedtext.c',
  'oxichart.c',
  'oxilimitedit.c',
  'oxinightlayout.c',
  'oxipleth.c',
  'oxistay.c',
  'oxitrend.c',
)

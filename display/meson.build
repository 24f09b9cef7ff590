display_sources = files(
  'oxibedside.c',
  'oxichart.c',
  'oxilimitedit.c',
  'oxipleth.c',
  'oxistay.c',
  'oxitrend.c',
)

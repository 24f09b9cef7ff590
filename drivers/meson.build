driver_sources = files(
  'oxibluez.c',
  'oxiboard.c',
  'oxibluezsearch.c',
  'oxiiio.c',
  'oxiiioscan.c',
  'oxivalve.c',
)

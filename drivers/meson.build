driver_sources = files(
  'oxibluez.c',
  'oxibluezlink.c',
  'oxiboard.c',
  'oxibluezsearch.c',
  'oxiiio.c',
  'oxiiioscan.c',
  'oxiradio.c',
  'oxivalve.c',
)

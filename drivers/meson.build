driver_sources = files(
  'oxibluez.c',
  'oxiboard.c',
  'oxiiio.c',
  'oxiiioscan.c',
  'oxivalve.c',
)

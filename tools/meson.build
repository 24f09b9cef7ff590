oxi_sources = files(
  'oxi.c',
  'oxianalyse.c',
  'oxicalibrate.c',
  'oxicalibration.c',
  'oxicohort.c',
  'oxicommand.c',
  'oxifeatures.c',
  'oxirunner.c',
  'oxiscore.c',
  'oxiscorecard.c',
  'oxisensor.c',
  'oxisession.c',
  'oxistudy.c',
)

oxi = executable('oxi', oxi_sources,
  dependencies: elements_dep,
  install: true,
  install_rpath: private_libdir)

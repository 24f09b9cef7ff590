oxi_sources = files(
  'oxi.c',
  'oxianalyse.c',
  'oxicalibrate.c',
  'oxicalibration.c',
  'oxicohort.c',
  'oxicommand.c',
  'oxiecmo.c',
  'oxifeatures.c',
  'oxigastable.c',
  'oxijobs.c',
  'oxinightreport.c',
  'oxiodc.c',
  'oxiodcreport.c',
  'oxirunner.c',
  'oxiscore.c',
  'oxiscorecard.c',
  'oxisensor.c',
  'oxisession.c',
  'oxistudy.c',
  'oxitube.c',
)

oxi = executable('oxi', oxi_sources,
  dependencies: elements_dep,
  install: true,
  install_rpath: private_libdir)
install_man('oxi.1')

subdir('monitor')

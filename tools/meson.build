oxi_sources = files(
  'oxi.c',
  'oxianalyse.c',
  'oxicommand.c',
  'oxirunner.c',
)

oxi = executable('oxi', oxi_sources,
  dependencies: elements_dep,
  install: true,
  install_rpath: private_libdir)

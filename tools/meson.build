# Free of the command line, for any program that analyses recordings.
analysis_lib = static_library('oxianalysis', 'analysis/oxianalysis.c', '../elements/monitor/oxiprobe.c',
  'common/oxirunner.c',
  dependencies: elements_dep)

oxi_sources = files(
  'analysis/analyse.c',
  'analysis/oxivisit.c',
  'analysis/oxivisitreport.c',
  'analysis/probe.c',
  'analysis/watch.c',
  'common/oxicommand.c',
  'common/oxiconsole.c',
  'common/oxijobs.c',
  'oxi.c',
  'study/calibrate.c',
  'study/cohort.c',
  'study/compare.c',
  'study/example.c',
  'study/features.c',
  'study/oxicalibration.c',
  'study/oxifollowup.c',
  'study/oxichainrun.c',
  'study/oxicomparison.c',
  'study/oxicomparisonreport.c',
  'study/oximanifest.c',
  'study/oxiscorecard.c',
  'study/oxitrial.c',
  'study/oxisession.c',
  'study/oxistudy.c',
  'study/score.c',
  'study/sensor.c',
  'therapy/ecmo.c',
  'therapy/odc.c',
  'therapy/tube.c',
)

oxi = executable('oxi', oxi_sources,
  link_with: analysis_lib,
  dependencies: elements_dep,
  install: true,
  install_rpath: private_libdir)
install_man('oxi.1')

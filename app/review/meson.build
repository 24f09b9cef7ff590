review_lib = static_library('oxi-review',
  'oxicards.c', 'oxicase.c', 'oxicurvecard.c', 'oxiexport.c', 'oxilanes.c', 'oxiloader.c', 'oxireview.c',
  'oxitimeline.c', 'oxiwave.c', drawing_sources,
  gnome.compile_resources('oxireviewresources', 'oxireview.gresource.xml', c_name: 'oxi_review'),
  link_with: analysis_lib,
  dependencies: [adwaita_dep, elements_dep])
# Whole, since nothing refers to the resources.
review_dep = declare_dependency(link_whole: review_lib,
  link_with: analysis_lib,
  dependencies: [adwaita_dep, elements_dep])

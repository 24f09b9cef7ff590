apps = []
adwaita_dep = dependency('libadwaita-1', version: '>= 1.2', required: get_option('app'))
if not adwaita_dep.found() or not has_widgets
  assert(not get_option('app').enabled(), 'The app needs the feature gtk')
  subdir_done()
endif

app_id = 'org.gstoximetry.Monitor'
app_args = ['-DAPP_ID="@0@"'.format(app_id), '-DAPP_PATH="/@0@"'.format(app_id.replace('.', '/'))]

subdir('live')
subdir('review')

app_deps = [live_dep, elements_dep]
app_lib = static_library('oxi-monitor',
  'oxicolumngroup.c',
  'oxicolumns.c',
  'oxiforms.c',
  'oxiinput.c',
  'oximonitorapp.c',
  'oximonitorwindow.c',
  'oxioptionsdialog.c',
  'oxireferencedialog.c',
  'oxisensorwatch.c',
  'oxisettings.c',
  'oxisourcemenu.c',
  'pages/oxidissociationpage.c',
  'pages/oxiecmopage.c',
  'pages/oxilivepage.c',
  'pages/oxipage.c',
  'pages/oxirecordingpage.c',
  'pages/oxistartpage.c',
  gnome.compile_resources('monitor-resources', 'monitor.gresource.xml',
    source_dir: ['.', '../data/web'],
    c_name: 'oxi_monitor'),
  c_args: app_args,
  dependencies: app_deps)
# Whole, since nothing refers to the resources.
app_dep = declare_dependency(link_whole: app_lib, dependencies: [app_deps, review_dep])
# The program finds this copy beside it, so it needs no installing.
app_schemas = gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml')
apps += app_schemas
apps += executable('oxi-monitor', 'main.c',
  dependencies: app_dep,
  install: true,
  install_rpath: private_libdir)

install_data(app_id + '.desktop', install_dir: get_option('datadir') / 'applications')
install_data(app_id + '.metainfo.xml', install_dir: get_option('datadir') / 'metainfo')
install_data('../data/web/icon.svg',
  rename: app_id + '.svg',
  install_dir: get_option('datadir') / 'icons/hicolor/scalable/apps')
install_data(app_id + '.gschema.xml', install_dir: get_option('datadir') / 'glib-2.0/schemas')
install_data('../data/recordings.mime.xml',
  rename: app_id + '.xml',
  install_dir: get_option('datadir') / 'mime/packages')
gnome.post_install(glib_compile_schemas: true,
  update_desktop_database: find_program('update-desktop-database', required: false).found(),
  update_mime_database: find_program('update-mime-database', required: false).found())

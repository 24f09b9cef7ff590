# Without gettext's tools there is nothing to translate with, and the build still works.
if find_program('msgfmt', required: false).found()
  import('i18n').gettext(meson.project_name(), preset: 'glib')
endif

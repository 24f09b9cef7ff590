if has_widgets
  xvfb = find_program('xvfb-run', required: get_option('tests'))
  program = executable('test-widgets', 'widgets.c', 'screen.c',
    link_with: support_lib,
    dependencies: [test_deps, gstoxi_gtk_dep],
    c_args: test_args)
  if xvfb.found()
    # GTK keeps much until the process ends.
    test('widgets', xvfb,
      args: ['-a', '-s', '-screen 0 1920x1080x24', program],
      protocol: 'tap',
      timeout: 300,
      suite: 'slow',
      env: test_env + {
        'ASAN_OPTIONS': 'detect_leaks=0',
        'DBUS_SESSION_BUS_ADDRESS': 'disabled:',
        'GDK_BACKEND': 'x11',
        'GSK_RENDERER': 'cairo',
        'GST_REGISTRY': meson.current_build_dir() / 'widgets.registry',
        'GTK_A11Y': 'test',
      })
  endif
endif

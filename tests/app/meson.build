if apps.length() > 0
  xvfb = find_program('xvfb-run', required: get_option('tests'))
  desk_dep = declare_dependency(sources: files('desk.c'), dependencies: app_dep)
  foreach name, dep : {'app': desk_dep, 'app-blood': desk_dep, 'app-dissociation': desk_dep, 'replay': desk_dep,
      'app-bluetooth': desk_dep, 'review': review_dep}
    program = executable('test-' + name, name + '.c', link_with: support_lib, dependencies: [test_deps, dep],
      c_args: test_args)
    if xvfb.found()
      # GTK keeps much until the process ends.
      test(name, xvfb,
        args: ['-a', program],
        protocol: 'tap',
        timeout: 300,
        suite: 'slow',
        priority: slow_tests.get(name, 0),
        depends: app_schemas,
        env: test_env + {
          'ASAN_OPTIONS': 'detect_leaks=0',
          'DBUS_SESSION_BUS_ADDRESS': 'disabled:',
          'GDK_BACKEND': 'x11',
          'GSETTINGS_BACKEND': 'memory',
          'GSETTINGS_SCHEMA_DIR': meson.project_build_root() / 'app',
          'GSK_RENDERER': 'cairo',
          'GST_REGISTRY': meson.current_build_dir() / name + '.registry',
          'GTK_A11Y': 'none',
        })
    endif
  endforeach
endif

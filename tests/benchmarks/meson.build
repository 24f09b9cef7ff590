foreach name : ['beds', 'nights'] + (has_station ? ['station'] : [])
  program = executable('benchmark-' + name, name + '.c', 'measure.c', link_with: support_lib,
    dependencies: test_deps, c_args: test_args)
  benchmark(name, program,
    protocol: 'tap',
    timeout: 600,
    env: test_env + {
      'G_SLICE': '',
      'MALLOC_PERTURB_': '0',
      'GST_REGISTRY': meson.current_build_dir() / name + '.registry',
    })
endforeach

foreach name : ['monitor', 'controls']
  test('embedding-' + name,
    executable('test-embedding-' + name, name + '.c', 'patient.c', link_with: support_lib,
      dependencies: test_deps, c_args: test_args),
    protocol: 'tap',
    timeout: 300,
    env: test_env + {'GST_REGISTRY': meson.current_build_dir() / name + '.registry'})
endforeach

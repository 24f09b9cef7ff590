fuzzers = []
foreach name : ['containers', 'documents', 'frames', 'imports', 'table', 'wfdb']
  # Every build compiles them, so that they keep up with the parsers.
  target = static_library('fuzz-' + name, name + '.c', 'fuzz.c',
    name == 'imports' ? files('../../formats/import/oxiworkbook.c') : [],
    dependencies: internal_dep)
  if get_option('fuzzers')
    fuzzers += executable('fuzz-' + name,
      link_whole: target,
      dependencies: internal_dep,
      link_args: '-fsanitize=fuzzer')
  endif
endforeach
if get_option('fuzzers')
  alias_target('fuzzers', modules, fuzzers)
endif

python = import('python').find_installation(
  required: get_option('python').require(typelib.length() > 0 or get_option('b_sanitize') != 'none',
    error_message: 'The Python module needs introspection'))
has_python = python.found() and typelib.length() > 0
if has_python
  python.install_sources(
    'gstoxi/__init__.py',
    'gstoxi/_arrays.py',
    'gstoxi/_chain.py',
    'gstoxi/_gi.py',
    'gstoxi/_stages.py',
    'gstoxi/_summary.py',
    'gstoxi/py.typed',
    subdir: 'gstoxi')
endif

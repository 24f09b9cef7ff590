reference = executable('reference', 'reference.c', dependencies: gst_dep)

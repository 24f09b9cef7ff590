media_deps = [
  dependency('gstreamer-audio-1.0', required: get_option('media')),
  dependency('gstreamer-video-1.0', required: get_option('media')),
]
if media_deps[0].found() and media_deps[1].found()
  media_lib = static_library('oxi-media', 'gstoxiaudiobridge.c', 'gstoxicamera.c', 'gstoximedia.c',
    dependencies: [elements_dep, media_deps],
    gnu_symbol_visibility: 'hidden')
  plugin_deps += {
    'oximetrymedia': declare_dependency(link_with: media_lib, dependencies: [elements_dep, media_deps]),
  }
endif

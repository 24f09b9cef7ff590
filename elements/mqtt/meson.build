mosquitto_dep = dependency('libmosquitto', version: '>= 2.0', required: get_option('hospital'))
if sqlite_dep.found() and mosquitto_dep.found()
  mqtt_lib = static_library('oxi-mqtt',
    'gstoximqttsink.c', 'gstoximqttsrc.c', 'oximqttclient.c', 'oximqttoptions.c', 'oxisubscriber.c',
    dependencies: [delivery_dep, mosquitto_dep],
    gnu_symbol_visibility: 'hidden')
  plugin_deps += {
    'oximetrymqtt': declare_dependency(link_with: mqtt_lib, dependencies: [delivery_dep, mosquitto_dep]),
  }
endif

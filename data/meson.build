resources = gnome.compile_resources('oxi-resources', 'oxi.gresource.xml', c_name: 'oxi')

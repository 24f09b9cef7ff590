#!/usr/bin/env bash
# Installs the build into a temporary folder, and uses that copy as an embedder would. Prints TAP.
# Usage: installed.sh SOURCE BUILD PREFIX LIBDIR
set -uo pipefail

source=$1 build=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit
prefix=$work/root$3
lib=$prefix/$4
count=0

# The dynamic linker and GStreamer would look in these places, had it been installed for real.
export LD_LIBRARY_PATH=$lib:$lib/gst-oximetry GST_PLUGIN_PATH=$lib/gstreamer-1.0:$work/mine
export GI_TYPELIB_PATH=$lib/girepository-1.0 PKG_CONFIG_PATH=$lib/pkgconfig PATH=$prefix/bin:$PATH
export GST_REGISTRY=$work/registry OXI_LOCALEDIR=$prefix/share/locale GST_PLUGIN_SYSTEM_PATH=$work/stock
mkdir mine stock
ln -s "$(pkg-config --variable=pluginsdir gstreamer-1.0)"/libgst{coreelements,app}.so stock/

check() {
  count=$((count + 1))
  if "$1" >log 2>&1; then echo "ok $count $1"; else sed 's/^/# /' log && echo "not ok $count $1"; fi
}

compile() {
  local flags

  read -ra flags < <(pkg-config --cflags --libs "${package:-gstoxi-1.0}")
  cc "$@" -I"$prefix"/include/gstoxi{,-gtk}-1.0 -L"$lib" "${flags[@]}" -lm
}

installs() {
  meson install -C "$build" --quiet --destdir "$work/root" &&
    PYTHONPATH=$(find "$work/root" -path '*/gstoxi/py.typed' -printf '%h/..') && export PYTHONPATH &&
    test -s "$prefix/share/man/man1/oxi.1" &&
    gst-launch-1.0 -q oxitestsrc spo2=90 duration=20 ! oxiedfsink location=light.bdf
}

analyse() {
  LC_ALL=C.UTF-8 "$prefix/bin/oxi" analyse light.bdf "$@" | tee /dev/stderr
}

shows_vitals() {
  tee /dev/stderr | grep -E '20 s: SpO2 (89|90|91), pulse 7[0-4]'
}

c_example() {
  compile "$source/examples/vitals.c" -o vitals && ./vitals light.bdf | shows_vitals
}

python_example() {
  "$source/examples/vitals.py" light.bdf | shows_vitals
}

third_party_extractor() {
  compile -shared -fPIC "$source/examples/rmsratio.c" -o mine/libgstrmsratio.so &&
    gst-launch-1.0 -q oxifilesrc location=light.bdf ! oxiblocksplit ! rmsratio ! oxiregression \
      ! oxicsvsink fields=spo2 | grep -E '^(88|89|90|91)\.'
}

# The pulse is a true 72, so our gate passes one finder and finds nothing at the other's 150.
third_party_stages() {
  compile -shared -fPIC "$source/examples/upstrokepulse.c" -o mine/libgstupstrokepulse.so &&
    compile -shared -fPIC "$source/tests/streams/outsiders.c" -o mine/libgstoutsiders.so &&
    analyse --pulse upstrokepulse | grep -E '^ *Pulse, /min +7[0-4]\.' &&
    analyse --pulse upstrokepulse | grep -E 'channels 660, 905$' &&
    analyse --pulse 'outsidepulse value=150' | grep '7 low-snr' &&
    analyse --ratio 'outsideratio value=0.7' | grep -E '^ *SpO2, % +9[34]\.' &&
    analyse --gate 'outsidegate value=1 flags=clipped' | grep '7 clipped'
}

features_take_stages() {
  printf 'subject,recording,reference\n1,light.bdf,gas.csv\n' >study.csv
  printf 'time,spo2\n10,90\n' >gas.csv
  "$prefix/bin/oxi" features study.csv --features pulse_rate,r_660_905 --gate outsidegate \
    --pulse 'outsidepulse value=150' --ratio 'outsideratio value=0.7' | grep -E ',150,0\.7$'
}

python_stages() {
  "$source/examples/stages.py" light.bdf | tee /dev/stderr |
    grep -E "20 s: SpO2 (8[89]|9[01]), deficit (9|1[0-2]), uncalibrated simulated$"
}

python_pulse_finder() {
  "$source/examples/pulse.py" light.bdf | tee /dev/stderr | grep -E '20 s: .* echo 7[0-4]\.'
}

c_app() {
  package=gstoxi-gtk-1.0 compile -Wall -Werror "$source/examples/app/monitor.c" -o c-app
}

vala_app() {
  cp "$source/examples/app/monitor.vala" app.vala &&
    valac --fatal-warnings --vapidir "$prefix/share/vala/vapi" --pkg gstoxi-gtk-1.0 --ccode app.vala &&
    package=gstoxi-gtk-1.0 compile -w app.c -o vala-app
}

# They run at once, since each waits for its first reading.
apps_show_vitals() {
  mkdir -m 700 runtime &&
    env -u AT_SPI_BUS_ADDRESS -u GTK_A11Y -u NO_AT_BRIDGE -u LANGUAGE LC_ALL=C.UTF-8 XDG_RUNTIME_DIR="$work/runtime" \
      GDK_BACKEND=x11 GSK_RENDERER=cairo GSETTINGS_BACKEND=memory GIO_USE_VFS=local G_DEBUG=fatal-criticals \
      xvfb-run -a dbus-run-session "$source/tests/bindings/screen.py" ./c-app ./vala-app "$source"/examples/app/monitor.{py,js}
}

manual_opens_with_the_app() {
  diff <(tail -n +3 "$source/examples/app/monitor.py") \
    <(awk '/^```/ { fences++; next } fences == 1' "$source/docs/guides/embedding.md")
}

names_are_documented() {
  local library

  "$source/tests/bindings/since.py" "$prefix"/share/gir-1.0/{GstOxi,OxiGtk}-1.0.gir || return
  for library in gstoxi:GstOxi gstoxi-gtk:OxiGtk; do
    test -s "$prefix/share/doc/${library%:*}-1.0/index.html" &&
      gi-docgen check --config "$build/bindings/${library%:*}.toml" --add-include-path "$prefix/share/gir-1.0" \
        "$prefix/share/gir-1.0/${library#*:}-1.0.gir" || return
  done
}

core_is_free_of_gtk() {
  ldd "$prefix/bin/oxi" "$lib"/libgstoxi-1.0.so "$lib"/gstreamer-1.0/*.so >needs && ! grep libgtk needs &&
    pkg-config --static --libs gstoxi-1.0 >needs && ! grep gtk needs
}

python_module() {
  "$source/tests/python/module.py"
}

python_pulse_source_and_sink() {
  "$source/tests/streams/bindings.py"
}

# Another version's private libraries have other names, and its symbols other versions.
private_libraries_are_versioned() {
  local version

  version=$(pkg-config --modversion gstoxi-1.0)
  readelf -V "$lib/gstreamer-1.0/libgstoximetry.so" >needs &&
    grep -A1 "File: liboxi-internal-$version.so" needs | grep "OXI_PRIVATE_$version" &&
    grep -A1 'File: libgstoxi-1.0.so' needs | grep "OXI_PRIVATE_$version" &&
    ! readelf -V mine/libgstoutsiders.so | grep OXI_PRIVATE
}

desktop_files() {
  desktop-file-validate "$prefix"/share/applications/*.desktop &&
    appstreamcli validate --no-net "$prefix"/share/metainfo/*.xml
}

# A font has the same ending as a BDF recording, and must not open in the app.
file_types() {
  local file type

  { printf '%-8s' 0 && tail -c +9 light.bdf; } | tee night.edf >night.rec &&
    echo 'STARTFONT 2.1' >font.bdf && update-mime-database "$prefix/share/mime" || return
  for file in light.bdf:x-bdf night.edf:x-edf night.rec:x-edf font.bdf:x-font-bdf; do
    type=application/${file#*:}
    XDG_DATA_DIRS=$prefix/share:/usr/share gio info -a standard::content-type "${file%:*}" | grep " $type$" || return
    [[ $file == font* ]] || grep "^MimeType=.*$type;" "$prefix"/share/applications/*.desktop || return
  done
}

# Debian compiles the schemas when a package is installed.
app_schema() {
  mkdir schemas && glib-compile-schemas --strict --targetdir schemas "$prefix/share/glib-2.0/schemas" &&
    GSETTINGS_BACKEND=memory gsettings --schemadir schemas get org.gstoximetry.Monitor window-size
}

german() {
  localedef -i de_DE -f UTF-8 "$work/de_DE.UTF-8" &&
    LOCPATH=$work LANGUAGE='' LC_ALL=de_DE.UTF-8 "$prefix/bin/oxi" analyse light.bdf -o rows.csv \
      --report page.html | grep 'kein Medizinprodukt' &&
    grep -E '^[0-9]+\.[0-9]+,' rows.csv && grep 'Minuten unter 90' page.html
}

german_is_complete() {
  xgettext -D "$source" -f "$source/po/POTFILES" --from-code=UTF-8 -k_ -kN_ -kg_dngettext:2,3 -o all.pot &&
    msgcmp "$source/po/de.po" all.pot && msgfmt --check-format -o /dev/null "$source/po/de.po"
}

reference_is_current() {
  "$build/docs/reference" "$lib"/gstreamer-1.0/*.so | diff "$source/docs/reference/properties.md" -
}

for name in installs c_example python_example third_party_extractor third_party_stages \
  features_take_stages python_stages python_pulse_finder python_module python_pulse_source_and_sink \
  c_app vala_app apps_show_vitals manual_opens_with_the_app names_are_documented core_is_free_of_gtk \
  private_libraries_are_versioned desktop_files file_types app_schema german german_is_complete \
  reference_is_current; do
  check $name
done
echo "1..$count"

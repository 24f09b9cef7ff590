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
export GI_TYPELIB_PATH=$lib/girepository-1.0 PKG_CONFIG_PATH=$lib/pkgconfig
export GST_REGISTRY=$work/registry OXI_LOCALEDIR=$prefix/share/locale GST_PLUGIN_SYSTEM_PATH=$work/stock
mkdir mine stock
ln -s "$(pkg-config --variable=pluginsdir gstreamer-1.0)/libgstcoreelements.so" stock/

check() {
  count=$((count + 1))
  if "$1" >log 2>&1; then echo "ok $count $1"; else sed 's/^/# /' log && echo "not ok $count $1"; fi
}

compile() {
  local flags

  read -ra flags < <(pkg-config --cflags --libs gstoxi-1.0)
  cc "$@" -I"$prefix/include/gstoxi-1.0" -L"$lib" "${flags[@]}" -lm
}

installs() {
  meson install -C "$build" --no-rebuild --quiet --destdir "$work/root" &&
    test -s "$prefix/share/man/man1/oxi.1" &&
    gst-launch-1.0 -q oxitestsrc spo2=90 duration=20 ! oxiedfsink location=light.bdf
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

desktop_files() {
  desktop-file-validate "$prefix"/share/applications/*.desktop &&
    appstreamcli validate --no-net "$prefix"/share/metainfo/*.xml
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
  "$build/docs/reference" "$lib"/gstreamer-1.0/*.so | diff "$source/docs/reference.md" -
}

for name in installs c_example python_example third_party_extractor desktop_files german \
  german_is_complete reference_is_current; do
  check $name
done
echo "1..$count"

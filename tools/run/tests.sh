# shellcheck shell=bash
# Part of ./run: the tests, the sanitizers and the fuzzers.

set -euo pipefail
: "${root:?}"

fhir_peers=(@medplum/core@5.2.13 @medplum/definitions@5.2.13 @medplum/fhir-router@5.2.13)
passed=0 failed=0 skips=""

prepare_tests() {
  local locales=$root/build/locales

  # Meson runs the tests in another folder. And a slip in the name must not just skip them.
  if [[ -n ${OXI_DATA-} ]]; then
    [[ -d $OXI_DATA ]] || refuse "OXI_DATA is '$OXI_DATA', which is no folder."
    OXI_DATA=$(realpath -- "$OXI_DATA")
  fi

  # One test needs a locale that writes decimal commas, and skips where none can be made.
  mkdir -p "$locales"
  if [[ ! -d $locales/de_DE.UTF-8 ]] && localedef -i de_DE -f UTF-8 "$locales/new"; then
    mv "$locales/new" "$locales/de_DE.UTF-8"
  fi
  export LOCPATH=$locales:/usr/lib/locale
}

# check_test_names FOLDER NAME…: Meson would pass over an unknown name that stands beside a known one.
check_test_names() {
  local name known

  known=$(meson test -C "$1" --no-rebuild --list | sed 's/.* //' | sort)
  for name in "${@:2}"; do
    grep -qxF -- "$name" <<<"$known" ||
      refuse "There is no test program '$name'. Give 'quick' alone, or some of: ${known//$'\n'/ }"
  done
}

# test_in FOLDER [quick | NAME…]
test_in() {
  local folder=$root/$1 log=$root/$1/meson-logs/testlog broken choice=("${@:2}")

  echo "Testing in $1/"
  shift
  if [[ $* == quick ]]; then
    choice=(--no-suite slow)
  elif (($#)); then
    check_test_names "$folder" "$@"
  else
    # Meson would build only what the tests run, and so miss a warning in the rest.
    quietly ninja -C "$folder"
  fi
  [[ $# != 0 && " $* " != *" fhir "* ]] || install_from_npm build/fhir-validator "${fhir_peers[@]}"
  truncate -s 0 "$log".{txt,json}
  # The long programs mostly wait, so more of them can run than there are cores.
  if ! MESON_TESTTHREADS=${MESON_TESTTHREADS:-$(($(nproc) + 3))} \
    meson test -C "$folder" --print-errorlogs "${choice[@]}"; then
    # A program stops at its first failure, so each one that fails counts once.
    broken=$(grep -cvE '"result": "(OK|SKIP|EXPECTEDFAIL)"' "$log.json" || true)
    failed=$((failed + (broken > 0 ? broken : 1)))
  fi
  passed=$((passed + $(grep '^ok ' "$log.txt" | grep -vc '# SKIP' || true)))
  skips+=$(sed -n 's/^ok .*# SKIP *//p' "$log.txt")$'\n'
}

# sanitize [address | thread [NAME…]]
sanitize() {
  local options=(-Dauto_features=enabled -Dbuildtype=debugoptimized -Db_lundef=false -Dwerror=true)

  case ${1-} in
    "")
      sanitize address
      sanitize thread
      fuzz 10
      ;;
    address)
      configure build-sanitize "${options[@]}" -Db_sanitize=address,undefined
      test_in build-sanitize "${@:2}"
      ;;
    thread)
      configure build-threads "${options[@]}" -Db_sanitize=thread -Dgtk=disabled -Dapp=disabled
      test_in build-threads "${@:2}"
      ;;
    *) refuse "There is no sanitizer '$1'. Give 'address', 'thread' or nothing." ;;
  esac
}

# fuzz SECONDS
fuzz() {
  local seconds=$1 seeds name leaks work=$root/build-fuzz

  # The C library leaks its copy of this when one of libmatio's libraries starts.
  unset LOCPATH
  CC=clang configure build-fuzz -Dbuildtype=debugoptimized -Db_sanitize=address,undefined \
    -Db_lundef=false -Dfuzzers=true -Dtests=disabled
  quietly ninja -C "$work" fuzzers
  for seeds in "$root"/tests/fuzz/seeds/*; do
    name=${seeds##*/}
    echo "Fuzzing $name"
    rm -rf "$work/corpus"
    mkdir "$work/corpus"
    # json-glib's parser leaks on some syntax errors.
    if [[ $name == documents ]]; then leaks=0; else leaks=1; fi
    if G_SLICE=always-malloc G_DEBUG=fatal-warnings UBSAN_OPTIONS=halt_on_error=1 \
      ASAN_OPTIONS=detect_leaks=$leaks quietly "$work/tests/fuzz/fuzz-$name" -seed=1 \
      -max_total_time="$seconds" -timeout=20 -max_len=4096 -artifact_prefix="$work/" \
      "$work/corpus" "$seeds"; then
      passed=$((passed + 1))
    else
      failed=$((failed + 1))
    fi
  done
}

sum_up_tests() {
  sed '/^$/d' <<<"$skips" | sort | uniq -c | sed -E 's/^ *([0-9]+) /\1 skipped: /'
  echo "$passed passed, $failed failed"
  ((failed == 0))
}

#!/usr/bin/env bash
# Rebuilds the simulated models: rebuild-models.sh OXI DATA-FOLDER. "./run models" calls it.
# Each sensor's is trained on Zijlstra's constants, and gets its errors from other subjects with Prahl's.
set -euo pipefail
export LC_ALL=C.UTF-8

oxi=$1
folder=$2
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
blood=(--spo2 60:100 --methb 0:40 --cohb 0:40)

# rebuild SENSOR FEATURES TARGET…
rebuild() {
  local sensor=$1 features=$2 target
  local training=$work/simulated-zijlstra.csv validation=$work/simulated-prahl.csv

  shift 2
  "$oxi" cohort "$sensor" "${blood[@]}" --subjects 1500 --samples 3 --seed 1 --spectral-error 8 \
    --output "$training"
  "$oxi" cohort "$sensor" "${blood[@]}" --subjects 300 --samples 6 --seed 2 --constants prahl \
    --output "$validation"
  for target in "$@"; do
    "$oxi" calibrate "$training" --target "$target" --features "$features" --terms cubic \
      --group subject --cv kfold --folds 5 --output "$work/$sensor.json" --append >/dev/null
  done
  "$oxi" score "$validation" --model "$work/$sensor.json" --by skin \
    --output "$folder/models/$sensor.json"
  echo
  echo "The same subjects, read with two wavelengths:"
  "$oxi" score "$validation" --model generic
  echo
}

rebuild five-wavelength r_635_805,r_660_805,r_805_905,r_805_1300 spo2 methb cohb chb
rebuild eight-wavelength r_635_805,r_660_805,r_760_805,r_805_905,r_805_970 spo2 methb cohb

"$oxi" tube --output "$work/simulated-tube.csv"
"$oxi" ecmo "$work/simulated-tube.csv" --wavelengths 663,933 \
  --output "$folder/tube-models/simulated-tube.json"

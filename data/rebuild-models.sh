#!/usr/bin/env bash
# Rebuilds the simulated models: rebuild-models.sh OXI DATA-FOLDER. "./run models" calls it.
# Each sensor's is trained on some subjects, and gets its errors from others.
set -euo pipefail
export LC_ALL=C.UTF-8

oxi=$1
folder=$2
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
blood=(--spo2 60:100 --methb 0:40 --cohb 0:40)

# fit TABLE TARGET TERMS [OPTION…], for the sensor that is being rebuilt
fit() {
  "$oxi" calibrate "$work/simulated-$1.csv" --target "$2" --features "$features" --terms "$3" \
    --group subject --folds 3 --uncertainty linear --output "$work/$sensor.json" --append "${@:4}" >/dev/null
}

# show TITLE COHORT-OPTION…
show() {
  printf '\n%s\n' "$1"
  "$oxi" cohort "$sensor" "${blood[@]}" --subjects 900 --samples 2 --seed 3 "${@:2}" --output "$work/other.csv"
  "$oxi" score "$work/other.csv" --model "$folder/models/$sensor.json"
}

# rebuild SENSOR FEATURES TARGETS
rebuild() {
  local sensor=$1 features=$2 targets=$3 target subset
  local subsets=(spo2 methb cohb "spo2,methb" "spo2,cohb" "methb,cohb")

  "$oxi" cohort "$sensor" "${blood[@]}" --subjects 2000 --samples 6 --seed 1 --healthy-first 50 \
    --output "$work/simulated-training.csv"
  # For the fit without a sample, a few healthy rows put health within its range. Many would teach it
  # to read poisoning as normal.
  "$oxi" cohort "$sensor" "${blood[@]}" --subjects 2000 --samples 6 --seed 1 --healthy-first 5 \
    --output "$work/simulated-ill.csv"
  "$oxi" cohort "$sensor" "${blood[@]}" --subjects 900 --samples 5 --seed 2 \
    --output "$work/simulated-validation.csv"
  for target in ${targets//,/ }; do
    fit ill "$target" cubic --uncertainty cubic
    fit training "$target" cubic --reference "$targets"
    if [[ $target == chb ]]; then
      fit training chb quadratic --reference chb
      continue
    fi
    for subset in "${subsets[@]}"; do
      fit training "$target" quadratic --reference "$subset"
    done
    if [[ $targets == *chb ]]; then
      fit training "$target" quadratic --reference spo2,methb,cohb
    fi
  done
  "$oxi" score "$work/simulated-validation.csv" --model "$work/$sensor.json" --by skin \
    --output "$folder/models/$sensor.json"
  printf '\nThe same subjects, read with two wavelengths:\n'
  "$oxi" score "$work/simulated-validation.csv" --model generic
  show "Subjects who are healthy at their first sample:" --healthy-first 100
  show "The sensitivity to another table of constants:" --constants prahl
  echo
}

rebuild eight-wavelength log_r_635_805,log_r_660_805,log_r_760_805,log_r_805_905,log_r_805_970 spo2,methb,cohb
# Were total Hb steady in each subject, this model would learn to repeat the sample's, and miss a bleed.
blood+=(--chb 9:18)
rebuild five-wavelength log_r_635_805,log_r_660_805,log_r_805_905,log_r_805_1300 spo2,methb,cohb,chb

"$oxi" tube --output "$work/simulated-tube.csv"
"$oxi" ecmo "$work/simulated-tube.csv" --wavelengths 663,933 \
  --output "$folder/tube-models/simulated-tube.json"

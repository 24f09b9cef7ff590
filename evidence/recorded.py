# SPDX-License-Identifier: LGPL-2.1-or-later
"""Figures from the public recordings in OXI_DATA.

Each takes the start of its recordings' paths first, such as "wards" or
"fibrillation/af-". The folder's name is also that of the study's manifest.
With ":left-out" after it, only the records count that the fit never saw.
"""

import csv
import functools
import gzip
import os
from pathlib import Path

import numpy as np
from harness import (
    FIRST_SECOND, ROOT, Array, Failure, Figures, Rows, Score, arms_and_shown,
    compare, find_lasting, in_parallel, located, percent, pool, read_rows,
    right_and_wrong, seconds, write_scratch,
)

Record = dict[str, str]

LEFT_OUT = ROOT / "data/pulse/left-out.txt"
BEAT_TOLERANCE = 0.15
# Marked peaks come after the steepest rise, and a monitor can delay its pleth.
BEAT_DELAYS = np.arange(-0.5, 1.5, 0.02)


class Absent(Failure):
    """The data is not there."""


def find_data(path: str) -> Path:
    folder = os.environ.get("OXI_DATA")
    if not folder or not Path(folder, path.split("/")[0]).is_dir():
        raise Absent(
            f"OXI_DATA names no folder with the set '{path.split('/')[0]}';"
            " see docs/develop/data.md."
        )
    return Path(folder, path).absolute()


def find_manifest(start: str) -> Path:
    return ROOT / "examples/studies" / f"{start.split('/')[0]}.csv"


def is_chosen(record: Record, start: str) -> bool:
    start, _, is_narrowed = start.partition(":")
    return record["recording"].startswith(start) and (
        not is_narrowed or record["recording"] in LEFT_OUT.read_text().split()
    )


def list_records(start: str) -> list[Record]:
    with open(find_manifest(start), encoding="utf-8") as file:
        records = list(csv.DictReader(file))
    return [each for each in records if is_chosen(each, start)]


@functools.cache
def compare_study(study: str, *options: str) -> dict[str, list[Score]]:
    data = str(find_data(study).parent)
    return compare(find_manifest(study), "--data", data, *options)


def score(start: str, field: str, *options: str) -> Score:
    study = start.split("/")[0]
    scores = compare_study(study, *options)[field]
    return pool([
        each
        for record, each in zip(list_records(study), scores, strict=True)
        if is_chosen(record, start)
    ])


def analyse(record: Record, chain: str, *fields: str) -> Rows:
    options = [
        f"{name}={record[name]}"
        for name in ("rate", "channels")
        if name in record
    ]
    return read_rows(
        f"oxifilesrc {located(find_data(record['recording']))}"
        f" extra-channels=true {' '.join(options)} ! {chain}",
        *fields,
    )


def read_reference(record: Record) -> Array:
    """Gives the pulse rate at each whole second."""
    path = find_data(record["reference"])
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)


def count_records(start: str) -> str:
    return str(len(list_records(start)))


def rate_pulse(start: str, *options: str) -> str:
    return right_and_wrong(score(start, "pulse_rate", *options))


def rate_spo2(start: str) -> str:
    return arms_and_shown(score(start, "spo2"))


def rate_breathing(start: str, *options: str) -> str:
    chain = ("--chain", "oxivitals ! oxibreathrate")
    return right_and_wrong(score(start, "breath_rate", *chain, *options))


def rate_variability(start: str) -> str:
    """Gives the cells for SDNN and RMSSD: ours, and the chest strap's."""
    camera = {
        "recording": f"{start}-colours.csv",
        "channels": "R:610,G:540,B:460",
    }
    rows = analyse(camera, "oxivitals ! oxivariability", "sdnn", "rmssd")
    strap = np.loadtxt(find_data(f"{start}-rr.txt"))
    strap = strap[np.cumsum(strap[::-1])[::-1] <= 60_000]
    pairs = (
        (rows["sdnn"][-1], np.std(strap, ddof=1)),
        (rows["rmssd"][-1], np.sqrt(np.mean(np.diff(strap) ** 2))),
    )
    return " | ".join(
        f"{ours:.0f} / {true:.0f}".replace("nan", "none")
        for ours, true in pairs
    )


def match_beats(found: Array, true: Array, rates: Array) -> tuple[int, int]:
    """Counts the pairs at the best delay, and all beats of both kinds.

    Only the seconds in which the reference has a rate count.
    """
    is_scored = np.append(np.isfinite(rates), False)
    is_scored[:FIRST_SECOND] = False

    def keep(times: Array) -> Array:
        second = np.clip(np.ceil(times).astype(int), 0, len(rates))
        return np.compress(is_scored[second], times)

    true = keep(true)
    if not len(true):
        return 0, len(keep(found))
    borders = (true[1:] + true[:-1]) / 2
    trials = []
    for delay in BEAT_DELAYS:
        moved = keep(found - delay)
        nearest = np.searchsorted(borders, moved)
        paired = nearest[np.abs(true[nearest] - moved) <= BEAT_TOLERANCE]
        trials.append((len(np.unique(paired)), len(moved) + len(true)))
    return max(trials, key=lambda trial: trial[0] / trial[1])


def rate_beats(start: str) -> str:
    def match(record: Record) -> tuple[int, int]:
        rows = analyse(record, "oxivitals ! oxibeats", "beat_time")
        marks = record["reference"].replace("-reference.csv", "-beats.txt")
        true = np.array(find_data(marks).read_text().split(), dtype=float)
        found = rows["beat_time"][np.isfinite(rows["beat_time"])]
        return match_beats(found, true, read_reference(record))

    pairs, beats = np.sum(in_parallel(match, list_records(start)), axis=0)
    return percent(200 * pairs / beats)


def rate_rhythm(start: str) -> str:
    """Gives the cells for the time that irregular is 1, 0 and unknown."""

    def read(record: Record) -> Array:
        rows = analyse(record, "oxivitals", "irregular")
        return rows["irregular"][rows["time"] >= FIRST_SECOND]

    flags = np.concatenate(in_parallel(read, list_records(start)))
    kinds = (flags == 1, flags == 0, np.isnan(flags))
    return " | ".join(percent(100 * kind.mean()) for kind in kinds)


@functools.cache
def find_no_pulse_alarms(start: str) -> tuple[float, list[Array]]:
    """Gives the hours, and the times at which each record's alarms began."""
    results = in_parallel(
        lambda each: analyse(each, "oxivitals ! oxialarm", "alarm_no_pulse"),
        list_records(start),
    )
    return sum(rows["time"][-1] for rows in results) / 3600, [
        rows["time"][np.diff(1 * (rows["alarm_no_pulse"] > 0), prepend=0) > 0]
        for rows in results
    ]


def count_alarms(*starts: str) -> str:
    """Gives the cells for the hours and the alarms."""
    results = [find_no_pulse_alarms(start) for start in starts]
    count = sum(len(times) for _, records in results for times in records)
    return f"{sum(hours for hours, _ in results):.1f} | {count}"


def count_alarms_while_beating(start: str) -> str:
    count = 0
    for record, times in zip(
        list_records(start), find_no_pulse_alarms(start)[1]
    ):
        for second in times.astype(int):
            before = read_reference(record)[max(second - 10, 0):second + 1]
            count += bool(np.all((before >= 40) & (before <= 150)))
    return str(count)


def time_arrest(path: str, rate: str, onset: str) -> str:
    record = {"recording": path, "rate": rate}
    rows = analyse(record, "oxivitals ! oxialarm", "alarm_no_pulse")
    lasting = find_lasting(rows, rows["alarm_no_pulse"] == 3)
    return seconds(lasting - float(onset))


def count_made_up_arrests(start: str) -> str:
    """Says in how many of the pleths a made-up arrest is found in time.

    From 200 s on, only each pleth's slow swings and a little noise are left.
    """
    rate, onset, allowed = 125, 200, 15
    time = np.arange((onset + 2 * allowed) * rate) / rate
    depth = np.clip(onset + 1 - time, 0, 1)
    window = np.hanning(4 * rate + 1)

    def is_found(record: Record) -> bool | None:
        with gzip.open(find_data(record["recording"]), "rt") as file:
            pleth = np.array(file.read().split("pleth")[1].split(), float)
        pleth = pleth[:len(time)]
        last = pleth[(onset - 5) * rate:onset * rate]
        # A pleth that is flat or missing by then has no pulse to lose.
        if len(pleth) < len(time) or not np.ptp(last) > 0:
            return None
        padded = np.pad(pleth, len(window) // 2, mode="reflect")
        slow = np.convolve(padded, window / window.sum(), "valid")
        noise = np.random.default_rng(1).normal(size=len(time))
        noise *= 0.03 * np.nanstd(pleth - slow)
        made = slow + depth * (pleth - slow) + (1 - depth) * noise
        path = write_scratch("pleth\n" + "".join(f"{x:.1f}\n" for x in made))
        rows = read_rows(
            f"oxifilesrc {located(path)} rate={rate} ! oxivitals ! oxialarm",
            "alarm_no_pulse",
        )
        lasting = find_lasting(rows, rows["alarm_no_pulse"] == 3)
        return lasting <= onset + allowed

    results = in_parallel(is_found, list_records(start))
    return f"{results.count(True)} of {len(results) - results.count(None)}"


FIGURES: Figures = {
    "records": count_records,
    "pulse": rate_pulse,
    "spo2": rate_spo2,
    "breathing": rate_breathing,
    "variability": rate_variability,
    "beats": rate_beats,
    "rhythm": rate_rhythm,
    "alarms": count_alarms,
    "alarms-while-beating": count_alarms_while_beating,
    "arrest": time_arrest,
    "made-up-arrests": count_made_up_arrests,
}

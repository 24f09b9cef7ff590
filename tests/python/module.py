#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""The module gstoxi, from wherever Python finds it. Prints TAP."""

import contextlib
import json
import os
import re
import runpy
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_array_equal, assert_equal

import gstoxi
from gstoxi import GstOxi

ROOT = Path(__file__).resolve().parents[2]
TIME = np.arange(6000) / 50
BEAT = sum(np.sin(2 * np.pi * 1.2 * k * TIME) / k**2 for k in (1, 2, 3))
RED = np.round(1e5 - 600 * BEAT)
INFRARED = np.round(1e5 - 1000 * BEAT)
LIGHT = {660: RED, 905: INFRARED}


@contextlib.contextmanager
def raises(kind: type[BaseException], words: str = "") -> Iterator[None]:
    try:
        yield
    except kind as error:
        assert words in str(error), error
    else:
        raise AssertionError(f"no {kind.__name__} about {words}")


def write_light() -> Path:
    table = pd.DataFrame({"time": TIME, "red": RED, "ir": INFRARED})
    table.to_csv("light.csv", index=False)
    return Path("light.csv")


def test_arrays_give_their_pulse_and_ratio() -> None:
    rows = pd.DataFrame(gstoxi.analyse(LIGHT, rate=50))
    assert_allclose(rows.pulse_rate, 72, rtol=0.01)
    assert_allclose(rows.r_660_905, 0.6, rtol=0.01)
    assert_allclose(np.diff(rows.time), 1)
    assert rows.time.iloc[-1] > 119
    assert set(rows.status) == {"uncalibrated"}
    pleth = gstoxi.analyse({"pleth": BEAT}, rate=50)
    assert_allclose(pleth["pulse_rate"], 72, rtol=0.01)


def test_beats() -> None:
    beats = pd.DataFrame(gstoxi.beats(LIGHT, rate=50))
    assert_allclose(len(beats), 120 * 1.2, atol=2)
    assert_allclose(beats.interval[2:], 1 / 1.2, atol=0.02)
    assert_allclose(beats.r_660_905[2:-1], 0.6, rtol=0.01)
    assert_allclose(gstoxi.beats(write_light())["beat_time"], beats.beat_time)
    assert len(gstoxi.beats({"pleth": 0 * BEAT}, rate=50)["beat_time"]) == 0
    Path("night.csv").write_text("time,spo2\n0,96\n1,96\n2,95\n")
    with raises(gstoxi.Error, "no samples"):
        gstoxi.beats("night.csv")


def test_the_guide_to_beats() -> None:
    page = (ROOT / "docs/guides/beats.md").read_text()
    (code,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    scope = {"print": lambda *_: None}
    exec(code.replace("recording.csv", str(write_light())), scope)
    assert_allclose(scope["clear"].interval.median(), 1 / 1.2, atol=0.01)


def test_every_form_gives_the_same() -> None:
    expected = gstoxi.analyse(LIGHT, rate=50)
    frames = np.column_stack([RED, INFRARED])
    for form in (
        {"660": list(RED), "905": tuple(INFRARED)},
        {660.0: RED.astype(np.uint32), 905: INFRARED.astype(">i4")},
        {"Red": frames[:, 0], "IR": frames[:, 1]},
        pd.DataFrame(LIGHT),
        pd.DataFrame(LIGHT).astype("Int64"),
        write_light(),
    ):
        assert_equal(gstoxi.analyse(form, rate=np.int64(50)), expected)


def test_lost_samples_are_a_gap() -> None:
    is_lost = (TIME >= 60) & (TIME < 64)
    for red in (
        np.where(is_lost, np.nan, RED),
        np.where(is_lost, np.inf, RED),
        np.where(is_lost, None, RED).tolist(),
        np.ma.array(RED.astype(int), mask=is_lost),
        pd.Series(RED).astype("Int64").mask(is_lost),
    ):
        rows = pd.DataFrame(gstoxi.analyse({660: red, 905: INFRARED}, rate=50))
        during = rows[rows.time.between(63, 65)]
        assert during.status.str.contains("gap").all(), during.status
        assert during.spo2.isna().all() and len(during) >= 2
        assert rows.spo2[~rows.time.between(60, 80)].notna().all()
    with raises(gstoxi.DataWarning, "Record for longer"):
        gstoxi.analyse({660: RED[:9], 905: INFRARED[:9]}, rate=50)


def test_a_vital_names_its_own_reasons() -> None:
    swinging = {660: 1e5 - 24000 * BEAT, 905: 1e5 - 40000 * BEAT}
    rows = gstoxi.analyse(swinging, rate=50)
    assert np.isnan(rows["spo2"]).all()
    assert "implausible" in rows["status_spo2"][-1].split()
    assert rows["status_pulse_rate"][-1] == "ok"


def test_options_reach_their_elements() -> None:
    rows = gstoxi.analyse(
        write_light(), channels="red:660,ir:940", time_column=1, hop=10,
        min_level=0, model=None, after="oxibreathrate",
    )
    assert_allclose(np.diff(rows["time"])[1:], 10)
    assert {"r_660_940", "breath_rate"} <= rows.keys()


def test_choices_go_by_name() -> None:
    for protocol in "auto", "bci", "oxi":
        with raises(gstoxi.Error, "absent"):
            next(gstoxi.live("./absent", protocol=protocol))
    for protocol in "morse", "BCI", 1:
        with raises(ValueError, "text, "):
            next(gstoxi.live("./absent", protocol=protocol))


def test_a_reference_adjusts_later_rows() -> None:
    with warnings.catch_warnings(action="ignore"):
        rows = gstoxi.analyse(LIGHT, rate=50, reference="40:spo2=94")
    assert_allclose(rows["spo2"][-1], 94, atol=0.3)
    assert "adjusted" in rows["status"][-1].split()
    assert "adjusted" not in rows["status"][0].split()


def test_finished_readings() -> None:
    Path("ring.csv").write_text(
        "time,spo2,pulse_rate,status\n"
        "0,97,60,ok\n1,,61,motion\n2,95,62,imprecise adjusted\n"
    )
    rows = gstoxi.analyse("ring.csv")
    assert_array_equal(rows["spo2"], [97, np.nan, 95])
    assert list(rows["status"]) == ["ok", "motion", "imprecise adjusted"]
    with raises(TypeError, "no option hop"):
        gstoxi.analyse("ring.csv", hop=2)

    both = pd.read_csv(write_light()).assign(spo2=81)
    both.to_csv("both.csv", index=False)
    with warnings.catch_warnings(action="ignore"):
        assert gstoxi.analyse("both.csv")["spo2"].min() > 90
        assert set(gstoxi.analyse("both.csv", readings=True)["spo2"]) == {81}


def make_night() -> pd.DataFrame:
    """An hour, in which SpO2 is at 88 for 10 s of each minute."""
    second = np.arange(3600) % 60
    spo2 = np.clip(abs(second - 29.5) + 83.5, 88, 96)
    return pd.DataFrame({"spo2": spo2, "pulse_rate": 60.0})


def test_a_summary_is_that_of_the_command() -> None:
    night = make_night()
    night.loc[100:105, "spo2"] = np.nan
    night.to_csv("-a.csv", index_label="time")
    printed = json.loads(
        subprocess.check_output(["oxi", "analyse", "--json", "./-a.csv"])
    )
    assert printed["oxygen"]["count4"] == 60
    assert gstoxi.summarise(Path("-a.csv"), report="a.html") == printed
    assert "ODI" in Path("a.html").read_text()
    assert gstoxi.summarise(["-a.csv"] * 2) == [printed] * 2
    printed["file"] = None
    assert gstoxi.summarise(night, rate=1) == printed
    assert gstoxi.summarise(pd.read_csv("-a.csv")) == printed
    assert_array_equal(gstoxi.analyse(night, rate=1)["spo2"], night.spo2)
    ring = gstoxi.summarise({"SpO2": list(make_night().spo2[::4])}, rate=0.25)
    assert (ring["duration"], ring["oxygen"]["odi4"]) == (3600, 60)
    light = gstoxi.summarise(LIGHT, rate=50, duration=8)
    assert_allclose(light["vitals"]["pulse_rate"]["mean"], 72, rtol=0.01)


def test_a_summary_of_several_files() -> None:
    night = make_night()
    for name, start in ("a.csv", "01 23:00"), ("b.csv", "02 01:00"):
        night.index = pd.date_range(f"2025-02-{start}", periods=3600, freq="s")
        night.to_csv(name, index_label="time")
    whole = gstoxi.summarise(Path().glob("*.csv"), one_night=True)
    assert (whole["duration"], whole["oxygen"]["odi4"]) == (3 * 3600, 60)
    with raises(gstoxi.Error, "overlap"):
        gstoxi.summarise(["a.csv", "a.csv"], one_night=True)
    with raises(gstoxi.Error, "absent.csv"):
        gstoxi.summarise(["a.csv", "absent.csv"])
    with raises(TypeError, "--hop"):
        gstoxi.summarise("a.csv", hop=2)
    with raises(TypeError, "{'spo2': values}"):
        gstoxi.summarise(night.spo2.to_numpy(), rate=1)
    with raises(TypeError, "need their rate"):
        gstoxi.summarise(night)
    with raises(gstoxi.DataWarning, "too far apart"):
        gstoxi.summarise(night[:100], rate=1 / 60)


def test_bad_input_is_refused() -> None:
    for kind, words, recording, options in (
        (gstoxi.Error, "absent.edf", "absent.edf", {}),
        (gstoxi.Error, "no such", {"no such": RED}, {}),
        (gstoxi.Error, "660", {660: RED, "red": RED}, {}),
        (gstoxi.Error, "absent.json", LIGHT, {"model": Path("absent.json")}),
        (gstoxi.Error, "nothing", LIGHT, {"pulse": "nothing"}),
        (gstoxi.Error, "nothing", LIGHT, {"after": "nothing"}),
        (TypeError, "by channel", RED, {}),
        (TypeError, "rate", LIGHT, {"rate": None}),
        (TypeError, "no option hopp", LIGHT, {"hopp": 1}),
        (TypeError, "hop", LIGHT, {"hop": "long"}),
        (TypeError, "threads", LIGHT, {"threads": 1.5}),
        (TypeError, "GstOxi.Filter", LIGHT, {"pulse": len}),
        (TypeError, "Channel 660", {660: ["a"]}, {}),
        (TypeError, "Channel 660", {660: RED * 1j}, {}),
        (ValueError, "hop must be from", LIGHT, {"hop": 0}),
        (ValueError, "rate", LIGHT, {"rate": np.nan}),
        (ValueError, "905 has 5", {660: RED, 905: RED[:5]}, {}),
        (ValueError, "one dimension", {660: [RED]}, {}),
        (ValueError, "no samples", {}, {}),
    ):
        with raises(kind, words):
            gstoxi.analyse(recording, **{"rate": 50, **options})


def test_warnings_point_at_the_caller() -> None:
    lines = write_light().read_text().splitlines()
    lines[3000] = "the board restarts"
    Path("light.csv").write_text("\n".join(lines))
    with warnings.catch_warnings(record=True, action="always") as caught:
        gstoxi.analyse("light.csv")
    assert any("3001" in str(each.message) for each in caught), caught
    for each in caught:
        assert (each.category, each.filename) == (gstoxi.DataWarning, __file__)


def test_stages_in_python() -> None:
    example = str(ROOT / "examples/pulse.py")
    echo = runpy.run_path(example, run_name="pulse")["EchoPulse"]
    rows = gstoxi.analyse(LIGHT, rate=50, pulse=echo)
    assert_allclose(rows["pulse_rate"], 72, rtol=0.01)
    noise = np.random.default_rng(1).normal(size=3000)
    rows = gstoxi.analyse({"pleth": noise}, rate=50, pulse=echo)
    assert np.isnan(rows["pulse_rate"]).all()

    for method in "do_add_fields", "do_analyse":
        broken = type(echo)(method, (echo,), {method: lambda *_: 1 / 0})
        with raises(ZeroDivisionError):
            gstoxi.analyse(LIGHT, rate=50, pulse=broken)


def test_exceptions_leave_their_stage() -> None:
    class Passive(GstOxi.Filter):
        def do_setup(self, _info: GstOxi.Info) -> bool:
            return True

        def do_process(self, _row: int) -> GstOxi.Status:
            return GstOxi.Status.OK

    class Broken(Passive):
        def do_process(self, _row: int) -> GstOxi.Status:
            raise LookupError("of the stage")

    # PyGObject 3.56 names this module for a class that is made by a call.
    Broken.__module__ = "gi.types"
    with raises(LookupError, "of the stage"):
        gstoxi.analyse(LIGHT, rate=50, after=[Passive, Broken])
    assert "spo2" in gstoxi.analyse(LIGHT, rate=50, after=Passive)


def test_ctrl_c_stops_the_work() -> None:
    calls = []

    class Slow(GstOxi.Filter):
        def do_setup(self, _info: GstOxi.Info) -> bool:
            return True

        def do_process(self, _row: int) -> GstOxi.Status:
            calls.append(self)
            if len(calls) == 2:
                os.kill(os.getpid(), signal.SIGINT)
            time.sleep(0.1)
            return GstOxi.Status.OK

    signal.signal(signal.SIGINT, signal.default_int_handler)
    with raises(KeyboardInterrupt):
        gstoxi.analyse(LIGHT, rate=50, hop=0.1, after=Slow)
    assert len(calls) < 200
    assert calls[0].get_state(0).state.value_nick == "null"


class Fixed(GstOxi.Filter):
    def do_setup(self, info: GstOxi.Info) -> bool:
        self.field = info.add_field("spo2")
        return True

    def do_process(self, _row: int) -> GstOxi.Status:
        self.set_value(self.field, 91)
        return GstOxi.Status.OK


def test_regression() -> None:
    with warnings.catch_warnings(action="ignore"):
        instead = gstoxi.analyse(LIGHT, rate=50, regression=Fixed)
        after = gstoxi.analyse(LIGHT, rate=50, after=Fixed)
    assert_array_equal(instead["spo2"], 91)
    assert_array_equal(after["spo2"], 91)
    assert_array_equal(after["spo2_uncertainty"], np.nan)


def test_live_replace() -> None:
    class Broken(GstOxi.Filter):
        def do_process(self, _row: int) -> GstOxi.Status:
            raise RuntimeError("on its first row")

    with warnings.catch_warnings(record=True, action="always") as caught:
        rows = gstoxi.live(source="oxitestsrc", duration=2, hop=0.1)
        assert next(rows)["spo2"] != 91
        with raises(TypeError, "no stage lowpass"):
            rows.replace(lowpass="identity")
        rows.replace(regression=Fixed, ratio="oxinothing")
        next(row for row in rows if row["spo2"] == 91)
        rows.replace(regression=Broken)
        while "on its first row" not in str(caught[-1].message):
            assert next(rows)["spo2"] == 91
        rows.replace(regression=None)
        next(row for row in rows if row["spo2"] != 91)
        rows.close()
    assert any("oxinothing" in str(each.message) for each in caught)
    assert {each.filename for each in caught} == {__file__}


def test_live_board() -> None:
    board, port = os.openpty()
    path = os.ttyname(port)
    done = threading.Event()

    def send() -> None:
        start = time.monotonic()
        for at, red, infrared in zip(TIME, RED, INFRARED):
            if done.wait(start + at - time.monotonic()):
                return
            os.write(board, b"red=%d, ir=%d\n" % (red, infrared))

    def count_readers() -> int:
        return sum(os.path.realpath(fd) == path
                   for fd in Path("/proc/self/fd").iterdir()) - 1

    threading.Thread(target=send, daemon=True).start()
    with warnings.catch_warnings(action="ignore"):
        for row in gstoxi.live(path, protocol="text", duration=5):
            assert count_readers() == 1 and row["time"] < 60
            if abs(row["r_660_905"] - 0.6) < 0.02:
                break
    done.set()
    assert "uncalibrated" in row["status"].split()
    assert count_readers() == 0


def test_the_manual() -> None:
    page = (ROOT / "docs/guides/python.md").read_text()
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    checks = (
        "assert abs(vitals.pulse_rate.median() - 72) < 1\n"
        "assert vitals.spo2.min() < 90 < vitals.spo2.iloc[-1]\n"
        "assert 90 < lost.time.min() < 93 and abs(row['spo2'] - 93) < 3\n"
        "assert abs(night['oxygen']['odi3'] - 40) <= 1\n"
    )
    subprocess.run(
        [sys.executable, "-c", code + checks], check=True, stdout=sys.stderr,
        env={**os.environ, "MPLBACKEND": "agg"},
    )
    assert Path("vitals.png").read_bytes().startswith(b"\x89PNG")


def test_a_curve_from_arrays() -> None:
    po2 = np.array([20, 30, 40, 55, 70, np.nan, 100, 150])
    spo2 = 100 * po2**2.5 / (po2**2.5 + 32**2.5)
    fit = gstoxi.fit_curve(po2, pd.Series(spo2), target=90)
    assert_allclose([fit["p50"], fit["hill_n"]], [32, 2.5], rtol=0.002)
    assert_allclose(fit["target_po2"], 32 * 9**0.4, rtol=0.002)
    assert (fit["pairs"], fit["status"]) == (7, "ok")
    assert gstoxi.fit_curve([40], [75])["status"] == "too-few-pairs"
    with raises(ValueError, "differ in length"):
        gstoxi.fit_curve(po2, spo2[1:])


def test_a_sensor_chooses_its_model() -> None:
    rows = gstoxi.live(source="oxitestsrc", sensor="five-wavelength",
                       is_live=False)
    with contextlib.closing(rows), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert "methb" in next(rows)


def test_the_readme() -> None:
    page = (ROOT / "README.md").read_text()
    (code,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    scope = {"print": lambda *_: None}
    exec(code.replace("recording.bdf", str(write_light())), scope)
    assert_allclose(scope["vitals"]["pulse_rate"], 72, rtol=0.01)


def main() -> int:
    tests = [f for name, f in globals().items() if name.startswith("test_")]
    failures = 0
    warnings.simplefilter("error", gstoxi.DataWarning)
    warnings.filterwarnings("ignore", "Using a generic curve")
    print(f"1..{len(tests)}")
    for number, test in enumerate(tests, 1):
        with tempfile.TemporaryDirectory() as work, contextlib.chdir(work):
            try:
                test()
                print("ok", number, test.__name__, flush=True)
            except Exception:
                traceback.print_exc()
                print("not ok", number, test.__name__, flush=True)
                failures += 1
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())

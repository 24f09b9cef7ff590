#!/usr/bin/python3
"""Starts each program, and reads its window as a screen reader does, until the simulator's vitals
are there. It needs a display and a session bus of its own."""

import re
import subprocess
import sys
import time

import gi

gi.require_version("Atspi", "2.0")
from gi.repository import Atspi, GLib  # noqa: E402

# The simulated patient has 97 % and a pulse of 72.
WANTED = (r"SpO2 9[6-8] %", r"Pulse 7[0-4] ")
PATIENCE_S = 120


def list_names(node):
    yield node.get_name()
    for index in range(node.get_child_count()):
        child = node.get_child_at_index(index)
        if child:
            yield from list_names(child)


def read_window(pid):
    desktop = Atspi.get_desktop(0)
    try:
        apps = [desktop.get_child_at_index(i) for i in range(desktop.get_child_count())]
        return [name for app in apps if app and app.get_process_id() == pid
                for name in list_names(app)]
    except GLib.Error:
        return []


def await_vitals(program, process, deadline):
    names = []
    while process.poll() is None and time.monotonic() < deadline:
        names = read_window(process.pid)
        found = [name for name in names if any(re.match(wanted, name) for wanted in WANTED)]
        if all(any(re.match(wanted, name) for name in found) for wanted in WANTED):
            print(f"{program} shows {found}")
            return True
        time.sleep(1)
    print(f"{program} has the status {process.poll()}, and shows only {names}")
    return False


def main(programs):
    Atspi.init()
    deadline = time.monotonic() + PATIENCE_S
    processes = {program: subprocess.Popen(program) for program in programs}
    try:
        return all([await_vitals(*item, deadline) for item in processes.items()])
    finally:
        for process in processes.values():
            process.terminate()
            process.wait()


sys.exit(0 if main(sys.argv[1:]) else 1)

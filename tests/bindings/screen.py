#!/usr/bin/python3
"""Starts each program, and reads its window as a screen reader does, until the
simulator's vitals are there. It needs its own display and session bus."""

import re
import subprocess
import sys
import time

import gi

gi.require_version("Atspi", "2.0")
from gi.repository import Atspi, GLib  # noqa: E402

# The simulated patient has 97 % and a pulse of 72.
WANTED = (r"^SpO2 9[6-8] %", r"^Pulse 7[0-4] /min")
PATIENCE_S = 120


def list_children(node):
    return filter(None, map(node.get_child_at_index,
                            range(node.get_child_count())))


def list_names(node):
    yield node.get_name()
    for child in list_children(node):
        yield from list_names(child)


def read_window(pid):
    try:
        return "\n".join(name for app in list_children(Atspi.get_desktop(0))
                         if app.get_process_id() == pid
                         for name in list_names(app))
    except GLib.Error:
        return ""


def await_vitals(program, process, deadline):
    text = ""
    while process.poll() is None and time.monotonic() < deadline:
        text = read_window(process.pid)
        found = [re.search(wanted, text, re.MULTILINE) for wanted in WANTED]
        if all(found):
            print(program, "shows", *(match[0] for match in found))
            return True
        time.sleep(1)
    print(f"{program} has the status {process.poll()}, and shows:\n{text}")
    return False


def main(programs):
    Atspi.init()
    deadline = time.monotonic() + PATIENCE_S
    processes = {}
    try:
        for program in programs:
            processes[program] = subprocess.Popen(program)
        return all([await_vitals(program, process, deadline)
                    for program, process in processes.items()])
    finally:
        for process in processes.values():
            process.terminate()
            process.wait()


sys.exit(0 if main(sys.argv[1:]) else 1)

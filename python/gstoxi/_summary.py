# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs oxi analyse, so that Python and the command cannot differ."""

import json
import numbers
import os
import subprocess
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ._chain import DataWarning, Error

_EXIT_USAGE = 2


def _spell_options(options: Mapping[str, object]) -> Iterator[str]:
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            yield flag
        elif isinstance(value, (str, os.PathLike)):
            yield f"{flag}={os.fspath(value)}"
        elif value is not None and value is not False:
            if not isinstance(value, numbers.Real):
                raise TypeError(f"{name} cannot be {value!r}")
            yield f"{flag}={value}"


def run(
    paths: Sequence[str], options: Mapping[str, object]
) -> list[dict[str, Any]]:
    # A name must not be taken for an option, or for standard input.
    names = [f"./{path}" if path.startswith("-") else path for path in paths]
    try:
        done = subprocess.run(
            ["oxi", "analyse", "--json", *_spell_options(options), *names],
            stdin=subprocess.DEVNULL, capture_output=True, check=False,
            encoding="utf-8", errors="replace",
        )
    except FileNotFoundError:
        raise Error("The command oxi is not in PATH") from None
    notes = [
        line.removeprefix("oxi analyse: ") for line in done.stderr.splitlines()
    ]
    if done.returncode:
        kind = TypeError if done.returncode == _EXIT_USAGE else Error
        raise kind("\n".join(notes) or f"oxi ended with {done.returncode}")
    for note in notes:
        warnings.warn(note, DataWarning, stacklevel=3)
    return [json.loads(line) for line in done.stdout.split("\n") if line]

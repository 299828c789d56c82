"""The Python names and the window's flags that each release offered."""

import importlib
import inspect
import json
import subprocess

import pytest
from conftest import DATA, WINDOW, needs_window

RECORDS = {file.parent.name: json.loads(file.read_text()) for file in sorted(DATA.glob("releases/*/interface.json"))}
NAMES = [(path, parts) for record in RECORDS.values() for path, parts in record.get("python", {}).items()]


@pytest.mark.parametrize(("path", "parts"), NAMES, ids=[path for path, _ in NAMES])
def test_a_released_name_keeps_its_parameters_or_members(path, parts):
    module, _, name = path.rpartition(".")
    member = getattr(importlib.import_module(module), name)
    if not inspect.isfunction(member):
        assert set(parts) <= {*dir(member), *getattr(member, "__dataclass_fields__", ())}
        return
    parameters = inspect.signature(member).parameters.values()
    now = [f"{each.name} {each.kind.name}" for each in parameters]
    positional = [part for part in parts if part.endswith("POSITIONAL_OR_KEYWORD")]
    assert now[:len(positional)] == positional
    assert set(parts) <= set(now)
    assert all(each.default is not each.empty for each, part in zip(parameters, now) if part not in parts)


@needs_window
@pytest.mark.parametrize("release", RECORDS)
def test_the_window_keeps_its_flags(release):
    text = subprocess.run([WINDOW, "--help"], capture_output=True, text=True, check=True).stdout
    assert set(RECORDS[release]["window_flags"]) <= set(text.replace(",", " ").split())

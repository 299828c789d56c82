"""Finds the shared libraries that programs load, and copies them so that they work from any folder."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

# These belong to the system's loader, and a copy would not fit another.
GLIBC = re.compile(r"(ld-linux.*|lib(c|m|mvec|dl|pthread|rt|resolv|util|anl))\.so\.\d+")


def output_of(*command: str | Path) -> str:
    # The builder's own search path must not decide what is shipped.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("LD_")}
    return subprocess.run(command, env=environment | {"LC_ALL": "C"}, stdout=subprocess.PIPE, text=True,
                          check=True).stdout


def needed_by(files: Iterable[Path]) -> dict[str, Path]:
    """All that these load, directly or not, by the name that the loader asks for. glibc is left out."""
    found = {}
    for file in files:
        for name, place in re.findall(r"^\s*(\S+) => (not found|/.*(?= \(0x))", output_of("ldd", file), re.MULTILINE):
            if place == "not found":
                raise SystemExit(f"{file} needs {name}, which is not installed")
            if not GLIBC.fullmatch(Path(name).name):
                found[name] = Path(place).resolve()
    return found


def look_in(file: Path, folder: Path) -> None:
    """Makes a program or library look for its libraries in a folder that moves with it."""
    # Unlike a RUNPATH, an RPATH wins over the user's LD_LIBRARY_PATH, where conda may have another Qt.
    output_of("patchelf", "--force-rpath", "--set-rpath", f"$ORIGIN/{os.path.relpath(folder, file.parent)}", file)


def bundle(programs: Iterable[Path], loaded_later: dict[Path, Path], folder: Path) -> set[Path]:
    """Gives the programs their libraries in `folder`, and returns the system's files that were copied.

    `loaded_later` has what is opened at run time, such as plugins: each copy's path, and its source.
    """
    programs = list(programs)
    needed = needed_by([*programs, *loaded_later.values()])
    copies = {folder / name: source for name, source in needed.items()} | loaded_later
    for copy, source in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
    for file in [*programs, *copies]:
        look_in(file, folder)
    return set(copies.values())

"""The archive of ./run dist, as a folder before it is packed, and the notices that it shares with the wheels."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import BUILD, CLI, ROOT, needs_window

sys.path.append(str(ROOT / "resources/install/dist"))
import archive  # noqa: E402
import libraries  # noqa: E402
import manylinux  # noqa: E402
import notices  # noqa: E402


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    archive.lay_out(BUILD, folder / "made")
    yield (folder / "made").rename(folder / "moved here")
    shutil.rmtree(folder)


def libraries_loaded_by(*command):
    """Runs it where the search paths offer the system's libraries and plugins first."""
    paths = {"LD_LIBRARY_PATH": str(archive.SYSTEM), "QT_PLUGIN_PATH": str(archive.SYSTEM / "qt6/plugins")}
    Path("logs").mkdir()
    subprocess.run(command, env=os.environ | paths | {"LD_DEBUG": "libs", "LD_DEBUG_OUTPUT": "logs/log"}, check=True)
    # The launcher's shell and its tools are the system's.
    logs = [log.read_text() for log in Path("logs").iterdir()]
    ours, = [log for log in logs if "libhwy" in log]
    return {Path(name).resolve() for name in re.findall(r"calling init: (.*)", ours)}


def from_outside(loaded, top):
    return {file for file in loaded if top not in file.parents and not libraries.GLIBC.fullmatch(file.name)}


@needs_window
def test_the_command_line_loads_only_glibc_from_the_system(unpacked):
    join = ["join", "--sample", "clusters", "--output"]
    loaded = libraries_loaded_by(unpacked / "bin/joinscope-cli", *join, "pairs.csv")
    assert from_outside(loaded, unpacked) == set()
    subprocess.run([CLI, *join, "expected.csv"], check=True)
    assert Path("pairs.csv").read_text() == Path("expected.csv").read_text()


@needs_window
def test_the_window_draws_through_a_link_with_its_own_renderer(unpacked):
    Path("link").symlink_to(unpacked / "bin/joinscope")
    loaded = libraries_loaded_by("./link", "--sample", "clusters", "--screenshot", "window.png")
    assert from_outside(loaded, unpacked) == set()
    assert {"swrast_dri.so", "libqxcb.so"} <= {file.name for file in loaded}
    assert Path("window.png").read_bytes().startswith(b"\x89PNG")


@needs_window
def test_glibc_stays_out_and_all_else_has_its_notice(unpacked):
    shipped = [file.name for file in (unpacked / "lib").glob("*.so*")]
    assert "libstdc++.so.6" in shipped and "libc.so.6" not in shipped
    folder = unpacked / "share/doc/joinscope/notices"
    listed = (folder / "README").read_text()
    for package in ["libstdc++6", "libgl1-mesa-dri", "fonts-inter", "dataset-fashion-mnist", "libeigen3-dev"]:
        assert "copyright" in (folder / f"{package}.txt").read_text().lower()
        assert f"\n{package} " in listed
    assert (folder / "common-licenses/LGPL-3").is_file()


def test_a_missing_library_is_named():
    shutil.copy("/usr/bin/true", "program")
    subprocess.run(["patchelf", "--add-needed", "libabsent.so.1", "program"], check=True)
    with pytest.raises(SystemExit, match="needs libabsent.so.1"):
        libraries.needed_by([Path("program").resolve()])


def test_a_file_with_unknown_terms_is_not_shipped():
    Path("libown.so").touch()
    with pytest.raises(SystemExit, match="libown.so belongs to no Debian package"):
        notices.write_notices([Path("libown.so")], [], Path("notices"))


def test_a_wheels_copies_are_traced_to_their_sources():
    needed = [Path("/lib/libz.so.1.2"), Path("/lib/libzip.so.4.0"), Path("/lib/libldap-2.5.so.0.1")]
    copies = [Path("libzip-0123abcd.so.4.0"), Path("libldap-2-89abcdef.5.so.0.1")]
    assert manylinux.sources_of(copies, needed) == needed[1:]

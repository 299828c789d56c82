"""Collects the notices of the Debian packages from which files are shipped."""

import re
import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

from libraries import output_of

# Packages whose headers are compiled into our own code, so that no file of theirs is shipped.
IN_THE_ENGINE = ["libeigen3-dev", "libhnswlib-dev", "nlohmann-json3-dev"]
IN_THE_PROGRAMS = [*IN_THE_ENGINE, "libcli11-dev"]

HEADING = """JoinScope ships parts of these Debian packages. Their code is unchanged, but for the names and
paths by which the libraries find each other, and you may replace a library with your own build.

Each package's terms are in the file of its name. The licences to which those refer under
/usr/share/common-licenses are in the folder common-licenses. The source of each is at the address
beside it, and "apt-get source NAME=VERSION" fetches it too.

"""


def package_of(file: Path) -> str:
    real = str(file.resolve())
    # /lib is a link to /usr/lib, and dpkg knows a file under only one of them.
    for name in (real, real.removeprefix("/usr")):
        answer = subprocess.run(["dpkg-query", "--search", name], capture_output=True, text=True).stdout
        if owner := re.search(r"^([a-z0-9+.-]+(:\w+)?)[:,] ", answer, re.MULTILINE):
            return owner[1]
    raise SystemExit(f"{file} belongs to no Debian package, so its terms are unknown and it cannot be shipped")


def write_notices(files: Iterable[Path], compiled_in: Iterable[str], folder: Path) -> None:
    packages = sorted({*map(package_of, files), *compiled_in})
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    for package in packages:
        name = package.partition(":")[0]
        shutil.copyfile(f"/usr/share/doc/{name}/copyright", folder / f"{name}.txt")
    line = "${Package;-32} https://snapshot.debian.org/package/${source:Package}/${source:Version}/\n"
    (folder / "README").write_text(HEADING + output_of("dpkg-query", "--show", "--showformat", line, *packages))

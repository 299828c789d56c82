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
/usr/share/common-licenses are in the folder common-licenses. Beside each package stand the name
and version of its source, as "apt-get source" takes them.

"""


def packages_of(files: Iterable[Path]) -> set[str]:
    # /lib is a link to /usr/lib, and dpkg knows a file under only one of them.
    real = {str(file.resolve()) for file in files}
    names = real | {name.removeprefix("/usr") for name in real}
    answer = subprocess.run(["dpkg-query", "--search", *names], capture_output=True, text=True).stdout
    owners = {name.removeprefix("/usr"): package
              for package, name in re.findall(r"^([^\s,]+)(?:, \S+)*: (/.*)", answer, re.MULTILINE)}
    for name in real:
        if name.removeprefix("/usr") not in owners:
            raise SystemExit(f"{name} belongs to no Debian package, so its terms are unknown and it cannot be shipped")
    return set(owners.values())


def write_notices(files: Iterable[Path], compiled_in: Iterable[str], folder: Path) -> None:
    packages = sorted({*packages_of(files), *compiled_in})
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    for package in packages:
        name = package.partition(":")[0]
        shutil.copyfile(f"/usr/share/doc/{name}/copyright", folder / f"{name}.txt")
    line = "${Package;-32} ${source:Package}=${source:Version}\n"
    (folder / "README").write_text(HEADING + output_of("dpkg-query", "--show", "--showformat", line, *packages))

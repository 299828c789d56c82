"""Gives a wheel its libraries and their notices: manylinux.py WHEEL TOOLS PYBIND11_TERMS OUTPUT_FOLDER

TOOLS is the folder with the programs auditwheel and wheel. PYBIND11_TERMS is the licence file of the
pybind11 that the module was compiled with, which may not be Debian's.
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

from libraries import needed_by, output_of
from notices import IN_THE_ENGINE, write_notices


def sources_of(copies: list[Path], needed: list[Path]) -> list[Path]:
    """auditwheel names its copy of libzip.so.4.0 like libzip-0123abcd.so.4.0."""
    by_name = {file.name: file for file in needed}
    return [by_name[re.sub(r"-[0-9a-f]{8}(?=\.)", "", copy.name, count=1)] for copy in copies]


def repair(wheel: Path, tools: Path, pybind11_terms: Path, output: Path) -> None:
    def unpack(file: Path, folder: Path) -> Path:
        output_of(tools / "wheel", "unpack", "--dest", folder, file)
        return next(folder.iterdir())

    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        needed = needed_by(unpack(wheel, scratch / "plain").rglob("*.so"))
        output_of(tools / "auditwheel", "repair", "--wheel-dir", scratch, wheel)
        top = unpack(next(scratch.glob("*.whl")), scratch / "repaired")
        notices = next(top.glob("*.dist-info")) / "licenses"
        write_notices(sources_of(list(top.glob("*.libs/*")), list(needed.values())), IN_THE_ENGINE, notices)
        shutil.copyfile(Path(__file__).resolve().parents[1] / "copyright", notices / "joinscope.txt")
        shutil.copyfile(pybind11_terms, notices / "pybind11.txt")
        output_of(tools / "wheel", "pack", "--dest-dir", output, top)


if __name__ == "__main__":
    repair(*map(Path, sys.argv[1:]))

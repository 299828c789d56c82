"""Builds the wheel and the source archive (PEP 517).

The engine needs CMake and the system's libraries in any case, so this asks pip for nothing more.
`--config-settings build-dir=FOLDER` builds in a folder that is kept, such as ./run's own.
"""

import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ["app", "core", "resources/install", "CMakeLists.txt", "pyproject.toml", "README.md"]
Settings = dict[str, str] | None


def _version() -> str:
    return str(re.findall(r"project\(JoinScope VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


def _metadata() -> bytes:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {_version()}"]
    lines += [f"Summary: {project['description']}", f"Requires-Python: {project['requires-python']}"]
    lines += [f"Requires-Dist: {need}" for need in project["dependencies"]]
    for extra, needs in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {need}; extra == "{extra}"' for need in needs)]
    lines += ["Description-Content-Type: text/markdown", "", ""]
    return "\n".join(lines).encode() + (ROOT / "README.md").read_bytes()


def _compile(folder: Path) -> dict[str, bytes]:
    """The files of the package, by their names in the wheel."""
    if not (folder / "CMakeCache.txt").exists():
        settings = ["JOINSCOPE_WINDOW=OFF", "JOINSCOPE_TESTS=OFF", "CMAKE_UNITY_BUILD=ON"]
        settings.append(f"Python_EXECUTABLE={sys.executable}")
        if shutil.which("ccache"):
            settings.append("CMAKE_CXX_COMPILER_LAUNCHER=ccache")
        subprocess.run(["cmake", "-S", ROOT, "-B", folder, *(f"-D{one}" for one in settings)], check=True)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(cores)
    subprocess.run(["cmake", "--build", folder, "--parallel", jobs, "--target", "python"], check=True)
    source = ROOT / "app/python"
    scripts = [file for file in sorted(source.glob("joinscope/**/*")) if file.suffix in (".py", ".pyi", ".typed")]
    engine = f"joinscope/_engine{sysconfig.get_config_var('EXT_SUFFIX')}"
    files = {str(file.relative_to(source)): file.read_bytes() for file in scripts}
    return files | {engine: (folder / "python" / engine).read_bytes()}


def _record_line(name: str, contents: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(contents)}\n"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    """So that pip finds a missing requirement before it compiles."""
    info = Path(metadata_directory, f"joinscope-{_version()}.dist-info")
    info.mkdir()
    (info / "METADATA").write_bytes(_metadata())
    return info.name


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        files = _compile(Path((config_settings or {}).get("build-dir", scratch)).resolve())
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}{sys.abiflags}-{sysconfig.get_platform().replace('-', '_')}"
    info = f"joinscope-{_version()}.dist-info"
    files[f"{info}/METADATA"] = _metadata()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: joinscope\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = "".join(_record_line(*file) for file in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    name = f"joinscope-{_version()}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, contents in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, contents, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    top = f"joinscope-{_version()}"
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive:
        for part in SOURCES:
            archive.add(ROOT / part, f"{top}/{part}", filter=lambda one: None if "__pycache__" in one.name else one)
        metadata = _metadata()
        entry = tarfile.TarInfo(f"{top}/PKG-INFO")
        entry.size = len(metadata)
        archive.addfile(entry, io.BytesIO(metadata))
    return f"{top}.tar.gz"

"""Packs both programs of a build with all that they need but glibc: archive.py BUILD OUTPUT_FOLDER"""

import platform
import shutil
import sys
import sysconfig
import tempfile
from pathlib import Path

from libraries import bundle, output_of
from notices import IN_THE_PROGRAMS, write_notices

HERE = Path(__file__).resolve().parent
SYSTEM = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH"))
QT_PLUGINS = [
    "platforms/libqxcb.so",
    "platforms/libqoffscreen.so",
    "xcbglintegrations/libqxcb-glx-integration.so",
    "platforminputcontexts/libcomposeplatforminputcontextplugin.so",
    "platforminputcontexts/libibusplatforminputcontextplugin.so",
    "iconengines/libqsvgicon.so",
    *(f"imageformats/libq{kind}.so" for kind in ("gif", "ico", "jpeg", "svg", "tiff", "webp")),
]
# The system's OpenGL driver, if it has one, would be loaded beside our older libstdc++ and X11
# libraries, which it may not accept. So the window always draws with Mesa's software renderer.
MESA = ["libGLX_mesa.so.0", "dri/swrast_dri.so"]
# Qt opens this by name, for the desktop's own pointers.
CURSORS = "libXcursor.so.1"
# Patterns under /usr, which keep their places.
DATA = [
    "share/fonts/opentype/inter/Inter-*.otf",
    "share/fonts/truetype/dejavu/DejaVuSans.ttf",
    "share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf",
    "share/fonts/truetype/dejavu/DejaVuSansMono.ttf",
    "share/fonts/truetype/dejavu/DejaVuSansMono-Bold.ttf",
    "share/X11/locale/en_US.UTF-8/Compose",
    "share/datasets/fashion-mnist/*.gz",
]


def copy_data(top: Path) -> set[Path]:
    sources = set()
    for pattern in DATA:
        found = set(Path("/usr").glob(pattern))
        if not found:
            raise SystemExit(f"/usr/{pattern} is not installed")
        sources |= found
    for source in sources:
        copy = top / source.relative_to("/usr")
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
    return sources


def put_behind_launcher(top: Path) -> Path:
    """Moves the window to where its launcher starts it, and returns that path."""
    (top / "libexec").mkdir()
    window = (top / "bin/joinscope").rename(top / "libexec/joinscope")
    shutil.copy(HERE / "launcher.sh", top / "bin/joinscope")
    shutil.copy(HERE / "qt.conf", top / "libexec")
    shutil.copy(HERE / "fonts.conf", top / "share/fonts")
    return window


def lay_out(build: Path, top: Path) -> None:
    output_of("cmake", "--install", build, "--prefix", top, "--strip")
    data = copy_data(top)
    programs = [top / "bin/joinscope-cli", put_behind_launcher(top)]
    loaded_later = {top / "lib" / name: SYSTEM / name for name in [*MESA, CURSORS]}
    loaded_later |= {top / "lib/plugins" / name: SYSTEM / "qt6/plugins" / name for name in QT_PLUGINS}
    libraries = bundle(programs, loaded_later, top / "lib")
    write_notices(libraries | data, IN_THE_PROGRAMS, top / "share/doc/joinscope/notices")


def pack(build: Path, output: Path) -> None:
    version = output_of(build / "bin/joinscope-cli", "--version").split()[-1]
    name = f"joinscope-{version}-linux-{platform.machine()}"
    with tempfile.TemporaryDirectory() as scratch:
        lay_out(build, Path(scratch, name))
        # xz packs tighter, but a bare system cannot unpack it.
        output_of("tar", "--create", "--gzip", "--sort=name", "--owner=0", "--group=0", "--numeric-owner",
                  "--mode=a+rX,go-w", "--file", output / f"{name}.tar.gz", "--directory", scratch, name)


if __name__ == "__main__":
    pack(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())

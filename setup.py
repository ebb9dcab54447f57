"""Builds the C++ core through CMake and ninja. CMAKE_ARGS in the environment is passed on."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pybind11
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).parent.resolve()
# Kept between builds, and shared with the C++ tests and clang-tidy, so that each file is compiled once.
BUILD = ROOT / "build" / "cmake"


def forget_foreign_build() -> None:
    """CMake's cache holds for one place of the checkout, one version of Python and one compiler."""
    stamp = BUILD / "made-for"
    owner = os.fsencode(" ".join([str(ROOT), sys.implementation.cache_tag, *windows_settings()]))
    if not stamp.exists() or stamp.read_bytes() != owner:
        shutil.rmtree(BUILD, ignore_errors=True)
        BUILD.mkdir(parents=True)
        stamp.write_bytes(owner)


def windows_settings() -> list[str]:
    """The compiler comes with the build's other requirements."""
    if sys.platform != "win32":
        return []
    import ziglang

    return [f"-DPYASR_ZIG={Path(ziglang.__file__).with_name('zig.exe').as_posix()}"]


def apple_settings() -> list[str]:
    """Build for the processor and the oldest macOS that the wheel's name will promise."""
    if sys.platform != "darwin":
        return []
    processors = re.findall(r"-arch\s+(\S+)", os.environ.get("ARCHFLAGS", ""))
    if len(processors) > 1:
        sys.exit("pyasr is built for one processor at a time: name only one in ARCHFLAGS.")
    oldest = os.environ.get("MACOSX_DEPLOYMENT_TARGET", "11.0")
    return [f"-DCMAKE_OSX_ARCHITECTURES={''.join(processors)}", f"-DCMAKE_OSX_DEPLOYMENT_TARGET={oldest}"]


class CMakeBuild(build_ext):
    def run(self) -> None:
        """The headers, the library and the CMake package go beside the extension."""
        super().run()
        package = Path(self.get_ext_fullpath("pyasr._core")).parent.resolve()
        for folder in ("include", "lib"):
            shutil.rmtree(package / folder, ignore_errors=True)
        subprocess.run(["cmake", "--install", BUILD, "--prefix", package], check=True, stdout=subprocess.DEVNULL)

    def build_extension(self, ext: Extension) -> None:
        forget_foreign_build()
        settings = [
            "-DCMAKE_BUILD_TYPE=Release",
            "-DCMAKE_INSTALL_LIBDIR=lib",
            "-DPYASR_PYTHON=ON",
            "-DPYASR_WERROR=OFF",
            f"-DPython_EXECUTABLE={sys.executable}",
            f"-Dpybind11_DIR={pybind11.get_cmake_dir()}",
            *windows_settings(),
            *apple_settings(),
            *shlex.split(os.environ.get("CMAKE_ARGS", "")),
        ]
        # An isolated build finds ninja in a new place each time, which a kept cache would miss.
        configure = ["cmake", "-S", str(ROOT), "-B", str(BUILD), "-G", "Ninja", "-U", "CMAKE_MAKE_PROGRAM"]
        subprocess.run([*configure, *settings], check=True)
        subprocess.run(["cmake", "--build", str(BUILD), "--target", "_core"], check=True)
        target = Path(self.get_ext_fullpath(ext.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(BUILD / target.name, target)


setup(ext_modules=[Extension("pyasr._core", sources=[])], cmdclass={"build_ext": CMakeBuild})

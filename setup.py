"""Builds the C++ core through CMake and ninja. CMAKE_ARGS in the environment is passed on."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pybind11
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).parent.resolve()


class CMakeBuild(build_ext):
    def build_extension(self, ext: Extension) -> None:
        target = Path(self.get_ext_fullpath(ext.name)).resolve()
        folder = Path(self.build_temp).resolve()
        settings = [
            "-DCMAKE_BUILD_TYPE=Release",
            "-DPYASR_PYTHON=ON",
            f"-DCMAKE_LIBRARY_OUTPUT_DIRECTORY={target.parent}",
            f"-DPython_EXECUTABLE={sys.executable}",
            f"-Dpybind11_DIR={pybind11.get_cmake_dir()}",
            *shlex.split(os.environ.get("CMAKE_ARGS", "")),
        ]
        # An isolated build finds ninja in a new place each time, which a kept cache would miss.
        configure = ["cmake", "-S", str(ROOT), "-B", str(folder), "-G", "Ninja", "-U", "CMAKE_MAKE_PROGRAM"]
        subprocess.run([*configure, *settings], check=True)
        subprocess.run(["cmake", "--build", str(folder), "--target", "_core"], check=True)


setup(ext_modules=[Extension("pyasr._core", sources=[])], cmdclass={"build_ext": CMakeBuild})

"""pyproject.toml describes the package. This file only adds the compiled copy of the soft plant.

Without a C compiler, or with HOISTPLC_COMPILE=0, the package is installed without that copy.
"""

import os
import subprocess
import sys

from setuptools import Distribution, setup
from setuptools.command.build_ext import build_ext

COMPILE = os.environ.get("HOISTPLC_COMPILE") != "0"


class ForThisPlatform(Distribution):
    def has_ext_modules(self) -> bool:
        return COMPILE


class CompilePlant(build_ext):
    def run(self) -> None:
        root = "." if self.editable_mode else self.build_lib
        if subprocess.run([sys.executable, "-B", "-m", "hil.compiled.build"], cwd=root).returncode:
            self.warn("The soft plant could not be compiled, so the bench will run it in plain Python.")


setup(distclass=ForThisPlatform, cmdclass={"build_ext": CompilePlant})

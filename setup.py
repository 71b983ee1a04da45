"""Build the compiled loops. The metadata is in setup.cfg."""

import os
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

# Hidden symbols are called directly, and cannot be confused with those of another extension.
FLAGS = ["-std=c++17", "-O3", "-g0", "-pthread", "-fvisibility=hidden"]


class BuildWithCompilerCheck(build_ext):
    def build_extensions(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.cpp")
            probe.write_text("#include <Python.h>\n#include <optional>\nstd::optional<int> x;\n")
            try:
                self.compiler.compile([str(probe)], output_dir=folder, extra_postargs=FLAGS)
            except (CCompilerError, ExecError, OSError) as error:
                raise PlatformError(
                    "sage_nnperm needs a C++17 compiler and the Python headers, and they are "
                    "missing or do not work. On Debian or Ubuntu: apt install g++ python3-dev. "
                    "On macOS: xcode-select --install."
                ) from error
        self.parallel = self.parallel or os.cpu_count()
        super().build_extensions()


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=[str(source.parent)],
        depends=sorted(map(str, source.parent.glob("*.hpp"))),
        extra_compile_args=FLAGS,
        extra_link_args=["-pthread"],
    )


setup(
    ext_modules=cythonize(
        [extension(source) for source in sorted(Path("sage_nnperm").rglob("*.pyx"))],
        build_dir="build",
    ),
    cmdclass={"build_ext": BuildWithCompilerCheck},
)

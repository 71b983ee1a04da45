"""Install the package as users do, and run the README's transcript. ``tox -e install`` runs this.

Each environment is new and outside the checkout. To save 4 GB apiece, they borrow every package
but this one from the environment that runs these tests.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from oracle import ROOT


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """Return a git repository of the working tree, and the sdist built from it."""
    folder = tmp_path_factory.mktemp("sources")
    listing = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in filter(None, listing.split("\0")):
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Snapshot"]):
        run("git", *arguments, cwd=folder)
    run(sys.executable, "-m", "build", "--sdist", cwd=folder)
    return {"sdist": next(folder.glob("dist/*.tar.gz")), "git": f"git+{folder.as_uri()}"}


@pytest.fixture
def python(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    packages = run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip()
    borrowed = tmp_path / "borrowed"
    borrowed.mkdir()
    for entry in Path(sysconfig.get_path("purelib")).iterdir():
        if "sage_nnperm" not in entry.name:
            (borrowed / entry.name).symlink_to(entry)
    Path(packages, "borrowed.pth").write_text(str(borrowed))
    return python


@pytest.fixture
def quick_compiler(tmp_path, monkeypatch):
    """Skip optimization, which is most of a build. The other tests run on optimized code."""
    compiler = tmp_path / "quick-c++"
    compiler.write_text(f'#!/bin/sh\nexec {os.environ.get("CXX", "c++")} "$@" -O0\n')
    compiler.chmod(0o755)
    monkeypatch.setenv("CXX", str(compiler))


@pytest.mark.usefixtures("quick_compiler")
@pytest.mark.parametrize("kind", ["sdist", "git"])
def test_the_readme_runs(kind, sources, python, tmp_path):
    source = sources[kind]
    if kind == "sdist":
        # pip installs an sdist by way of a wheel, so one compilation checks both archives.
        run(python, "-m", "pip", "wheel", "--no-deps", source, cwd=tmp_path)
        (source,) = tmp_path.glob("*.whl")
    run(python, "-m", "pip", "install", source, cwd=tmp_path)
    program = "import sage_nnperm._enumerators.engine.kernel as k; print(k.__file__)"
    assert run(python, "-c", program, cwd=tmp_path).startswith(str(tmp_path / "venv"))
    for name in ("README.md", "conftest.py"):
        shutil.copy(ROOT / name, tmp_path)
    assert "1 passed" in run(python, "-m", "pytest", "README.md", cwd=tmp_path)


def test_a_missing_compiler_is_named(sources, python, tmp_path):
    result = subprocess.run(
        [python, "-m", "pip", "install", "--no-cache-dir", sources["sdist"]],
        env=os.environ | {"CC": str(tmp_path / "no-cc"), "CXX": str(tmp_path / "no-c++")},
        capture_output=True,
        text=True,
    )
    assert result.returncode != 0
    assert "needs a C++17 compiler" in result.stdout + result.stderr

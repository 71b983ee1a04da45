"""Run ``sage -t`` on the package, and check that it ran every example.

It reports success on a file whose examples it skips, as after a misspelt tag.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import oracle


def faults(folder, scratch):
    """Return the report on each file under a folder that failed, or has an example not run."""
    programs = Path(sys.executable).parent
    result = subprocess.run(
        ["sage", "-t", "--long", "--random-seed=0", f"--stats_path={scratch}/times.json", folder],
        env=os.environ | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    # Each file has a heading, and a second one in the summary if it failed.
    pieces = re.split(r"(?m)^sage -t .* (\S+)$", result.stdout)
    reports = dict(zip(map(os.path.abspath, pieces[1::2]), pieces[2::2], strict=True))
    assert reports, result.stdout
    found = {}
    for path in folder.rglob("*.py*"):
        if path.suffix in (".py", ".pyx"):
            examples = len(re.findall(r"(?m)^ *sage: [^#]", path.read_text(encoding="utf-8")))
            report = reports.get(str(path), "")
            if examples and not re.search(rf"\[{examples} tests?, [\d.]+ ?s( wall)?\]", report):
                found[path.name] = f"{path} has {examples} examples:{report}"
    assert found or result.returncode == 0, result.stdout
    return found


def test_sage_runs_and_passes_every_example(tmp_path):
    found = faults(oracle.ROOT / "sage_nnperm", tmp_path)
    assert not found, "\n".join(found.values())


def test_a_wrong_or_skipped_example_is_noticed(tmp_path):
    examples = {
        "right.py": "sage: 2^3\n8",
        "long.py": "sage: 2^3  # long time\n8",
        "wrong.py": "sage: 2^3\n1",
        "skipped.py": "sage: 2^3  # optional - misspelt\n8",
    }
    (tmp_path / "__init__.py").touch()
    for name, example in examples.items():
        (tmp_path / name).write_text(f'"""\n{example}\n"""\n')
    assert set(faults(tmp_path, tmp_path)) == {"wrong.py", "skipped.py"}

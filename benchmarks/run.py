"""Measure each job beside its peer, and print the tables of docs/benchmarks.md.

    python benchmarks/run.py [section ...]

Every measurement runs in a new process, so no cache is warm unless the job says so.
"""

import sys
from importlib import import_module
from pathlib import Path

from harness import row

# Each module beside this one lists its own sections.
SECTIONS = {
    section.__name__: section
    for path in sorted(Path(__file__).parent.glob("*.py"))
    if path.stem != "run"
    for section in getattr(import_module(path.stem), "SECTIONS", ())
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(SECTIONS):
        sys.exit(f"the sections are {', '.join(SECTIONS)}")
    for name in sys.argv[1:] or SECTIONS:
        print(f"\n## {SECTIONS[name].__doc__}\n")
        row("job", "measured", "peer")
        row(*["---"] * 3)
        SECTIONS[name]()

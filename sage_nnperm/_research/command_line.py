"""The counts of a class as the lines of an OEIS b-file."""

import argparse
import os
import sys
from typing import NoReturn

from .._classes.parents import NonnestingPermutations
from .._runtime.progress import Progress
from .._words.reading import read_patterns

PROGRAM = "python -m sage_nnperm"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\n")


def _parser() -> _Parser:
    parser = _Parser(
        prog=PROGRAM,
        description="Count pattern-avoiding nonnesting permutations. Each line 'n c_n' of an "
        "OEIS b-file is written as soon as its term is known.",
        epilog=f"example: {PROGRAM} --avoiding 1132,3312 14",
        allow_abbrev=False,
    )
    parser.add_argument("n", type=int, help="the last size")
    parser.add_argument(
        "--avoiding",
        action="append",
        metavar="PATTERNS",
        help="patterns such as 1324 or 132,213; may be repeated; '' for none (default: 123)",
    )
    parser.add_argument(
        "--memory", metavar="SIZE", help="a budget such as 4GB (default: half of what is free)"
    )
    return parser


def main() -> int:
    parser = _parser()
    arguments, extra = parser.parse_known_args()
    if extra:
        parser.error(f"unexpected {extra[0]!r}; join several patterns with commas, as in 132,213")
    try:
        typed = arguments.avoiding or ["123"]
        patterns = [pattern for text in typed for pattern in read_patterns(text)]
        graded = NonnestingPermutations(avoiding=patterns)
        for size, count in enumerate(graded._counts(arguments.n, None, arguments.memory)):
            Progress.make_way()
            print(size, count, flush=True)
    except (TypeError, ValueError) as error:
        parser.error(str(error))
    except MemoryError as error:
        parser.exit(1, f"{PROGRAM}: error: {error}\n")
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # Python would try to flush the closed pipe again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 0

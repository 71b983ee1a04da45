"""Call every public method in a second thread, before Sage is loaded and after.

PARI crashes the process in such a thread, so tests/test_threads.py runs this as a program.
It prints each call whose outcome is neither that of the main thread nor a proper refusal.
"""

import inspect
import pickle
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import sage_nnperm
from sage_nnperm import NonnestingPermutations, W

ARGUMENTS = {"n": 12, "k": 1, "depth": 2, "letter": 1, "word": "2211", "statistic": "descents"}
ARGUMENTS |= {"pattern": 21, "patterns": 21}
NEVER_REFUSED = re.compile(r"\.(counts|cardinality|list|rank|unrank|random_element|distribution)$")


def plain_objects():
    for patterns in (None, 123, 132, "1132, 2213", "123, 132", "123, 321"):
        yield NonnestingPermutations(avoiding=patterns)
        yield NonnestingPermutations(2, avoiding=patterns)
    yield from (W(2).first(), W().generating_tree(), W().generating_tree().succession_rule())
    yield NonnestingPermutations(avoiding="1132, 2213").scheme()


def algebraic_objects():
    from sage.all import ZZ, catalan_number, factorial

    z, c = ZZ["z, C"].gens()
    series = sage_nnperm.AlgebraicSeries(z * c**2 - c + 1, [1])
    yield from (series, series.recurrence(), NonnestingPermutations().formula())
    yield from (W().proof(), NonnestingPermutations(avoiding="1233, 1322").proof())
    for term in (lambda n: 2**n + n, catalan_number, factorial):
        yield sage_nnperm.guess_series(list(map(term, range(30))))


def calls(objects):
    for value in objects:
        name = " ".join(repr(value).split())[:70]
        yield f"{name}.pickle", partial(pickle.loads, pickle.dumps(value))
        for key in dir(type(value)):
            method = getattr(type(value), key, None)
            is_ours = inspect.isfunction(method) and method.__module__.startswith("sage_nnperm")
            if is_ours and (key in ("_repr_", "_latex_") or not key.startswith("_")):
                _, *parameters = inspect.signature(method).parameters.values()
                needed = [
                    p.name for p in parameters if p.default is p.empty and p.kind < p.VAR_POSITIONAL
                ]
                if set(needed) <= set(ARGUMENTS):
                    yield f"{name}.{key}", partial(method, value, *map(ARGUMENTS.get, needed))


def outcome(call):
    try:
        result = call()
        return re.sub("0x[0-9a-f]+", "", repr(result))
    except Exception as error:
        return repr(error)


def main():
    found = []
    with ThreadPoolExecutor(1) as pool:

        def call_all(objects):
            for name, call in calls(objects):
                found.append((name, call, pool.submit(outcome, call).result()))

        call_all(plain_objects())
        if "sage.all" in sys.modules:
            print("Sage was loaded too early")
        call_all([*algebraic_objects(), *plain_objects()])
    for name, call, in_thread in found:
        if re.match("RuntimeError.*main thread", in_thread):
            if NEVER_REFUSED.search(name) and name.startswith("Nonnesting"):
                print(f"{name} is refused")
        elif "random" not in name and in_thread != outcome(call):
            print(f"{name} gives {in_thread}")
    print(len(found), "calls")


if __name__ == "__main__":
    main()

"""Collect the ``sage:`` examples of each Markdown page, and of any module named, as pytest tests.

Sage's own runner passes silently over Markdown and over tagged lines. This one knows no tags:
every example runs. A full run leaves the docstrings to ``sage -t``, in tests/test_docstrings.py.
"""

import ast
import doctest
import re
import sys

import pytest

OPTIONS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def pytest_collect_file(file_path, parent):
    in_package = (
        file_path.suffix == ".py"
        and "sage_nnperm" in file_path.relative_to(parent.config.rootpath).parts
    )
    if in_package or file_path.suffix == ".md":
        return SageExamples.from_parent(parent, path=file_path)
    return None


def texts(path):
    """Yield the name, first line and text of each docstring, or of a whole page."""
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        yield path.stem, 0, re.sub(r"(?m)^ *```.*$", "", source)
        return
    for node in ast.walk(ast.parse(source)):
        documented = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
        if documented and (text := ast.get_docstring(node, clean=False)):
            yield getattr(node, "name", path.stem), node.body[0].lineno - 1, text


class SageExamples(pytest.File):
    def collect(self):
        for name, line, text in texts(self.path):
            text = re.sub(r"(?m)^( *)sage: ", r"\1>>> ", text)
            text = re.sub(r"(?m)^( *)\.\.\.\.:", r"\1...", text)
            test = doctest.DocTestParser().get_doctest(text, {}, name, str(self.path), line)
            if test.examples:
                yield SageTranscript.from_parent(self, name=f"{name}:{line + 1}", test=test)


class WrongOutput(Exception):
    pass


class SageTranscript(pytest.Item):
    def __init__(self, *, test, **keywords):
        super().__init__(**keywords)
        self.test = test

    def runtest(self):
        import sage.all
        from sage.repl.preparse import preparse
        from sage.repl.rich_output import get_display_manager
        from sage.repl.rich_output.backend_doctest import BackendDoctest
        from sage.repl.user_globals import set_globals

        sage.all.set_random_seed(0)
        self.test.globs.update(vars(sage.all), __name__="__main__")
        set_globals(self.test.globs)
        for example in self.test.examples:
            example.source = preparse(example.source)
        report = []
        manager = get_display_manager()
        backend = manager.switch_backend(BackendDoctest())
        with pytest.MonkeyPatch.context() as patch:
            # doctest installs this hook while it runs.
            patch.setattr(sys, "__displayhook__", manager.displayhook)
            result = doctest.DocTestRunner(verbose=False, optionflags=OPTIONS).run(
                self.test, out=report.append
            )
        manager.switch_backend(backend)
        if result.failed:
            raise WrongOutput("".join(report))

    def repr_failure(self, excinfo):
        if isinstance(excinfo.value, WrongOutput):
            return str(excinfo.value)
        return super().repr_failure(excinfo)

    def reportinfo(self):
        return self.path, self.test.lineno, self.name

"""The manual. Its source is the whole checkout, so that links work there as on a forge."""

import sys
from importlib.metadata import version as installed_version
from pathlib import Path

from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic

sys.path.insert(0, str(Path(__file__).parent / "reference"))

project = "sage_nnperm"
release = installed_version(project)

root_doc = "docs/index"
include_patterns = ["README.md", "docs/**", "doctests/**"]
exclude_patterns = [".*", "build"]
nitpicky = True

extensions = [
    "reference_pages",
    "myst_parser",
    "sphinx-mathjax-offline",
    "sphinx.ext.autodoc",
    "sphinx.ext.extlinks",
]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

# Sage's conventions for docstrings.
default_role = "math"
highlight_language = "sage"
extlinks = {
    "arxiv": ("https://arxiv.org/abs/%s", "arXiv:%s"),
    "oeis": ("https://oeis.org/%s", "OEIS %s"),
}

add_module_names = False
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_title = project
html_show_copyright = False
html_copy_source = False


class SageLexer(RegexLexer):
    """A transcript: Python after each prompt, and output on the other lines."""

    tokens = {  # noqa: RUF012
        "root": [
            (r"( *(?:sage|\.{4}): )(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Generic.Output),
        ]
    }


def setup(app):
    app.add_lexer("sage", SageLexer)

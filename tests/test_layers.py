"""The imports between the modules of the package, wherever in a file they stand."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import oracle

PACKAGE = oracle.ROOT / "sage_nnperm"
LAYERS = [
    {"__init__", "__main__", "_stored"},
    {"paper", "_research"},
    {"_classes"},
    {"_proofs", "_drawing"},
    {"_enumerators"},
    {"_series"},
    {"_words"},
    {"_runtime"},
]
DEPTH = {folder: depth for depth, folders in enumerate(LAYERS) for folder in folders}
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py*")
    if path.suffix in (".py", ".pyi")
}


def imports(module):
    """Yield each module of the package that this one imports, with the name taken from it."""
    package = f"sage_nnperm.{module}".rpartition(".")[0]
    for node in ast.walk(ast.parse(MODULES[module].read_text())):
        if isinstance(node, ast.Import):
            paths = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            paths = [f"{source}.{alias.name}" for alias in node.names]
        else:
            continue
        for path in paths:
            top, _, inner = path.partition(".")
            source, _, name = inner.rpartition(".")
            if top == "sage_nnperm" and inner in MODULES:
                yield inner, ""
            elif top == "sage_nnperm":
                yield source if source in MODULES else f"{source}.__init__".lstrip("."), name


EDGES = [(module, *imported) for module in MODULES for imported in imports(module)]


def folder(module):
    return module.split(".")[0]


def test_imports_inside_functions_are_seen():
    assert ("_classes.word_methods", "_drawing.word_plots", "plot_word") in EDGES


def test_imports_point_downwards():
    assert [edge for edge in EDGES if DEPTH[folder(edge[1])] < DEPTH[folder(edge[0])]] == []


def test_no_folder_uses_the_underscored_names_of_another():
    assert [e for e in EDGES if folder(e[0]) != folder(e[1]) and e[2].startswith("_")] == []


def test_there_is_no_circle():
    graph = {module: {source for source, _ in imports(module)} for module in MODULES}
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)


def test_no_two_modules_share_a_name():
    names = [path.stem for path in MODULES.values() if path.stem != "__init__"]
    assert [name for name in names if names.count(name) > 1] == []

"""Two rules of the code map that the layer check cannot express."""

import ast
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import pytest

from starpair.methods.registry import METHODS

ROOT = Path(__file__).parents[2]
# These are also the names of quantities, columns and keys of the book. As such they may stand
# anywhere, so they count only where they are used as a method's name.
ORDINARY_WORDS = {"azimuth", "position", "collimation", "backlash", "soundings"}


@cache
def modules() -> dict[str, ast.Module]:
    found = {}
    for root in (ROOT / "app", ROOT / "ui"):
        for path in root.rglob("*.py"):
            name = ".".join(path.relative_to(root).with_suffix("").parts)
            found[name.removesuffix(".__init__")] = ast.parse(path.read_bytes())
    return found


def imported_by(tree: ast.Module) -> Iterator[str]:
    """Every module imported, also inside a function or under TYPE_CHECKING."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.module and not node.level, "imports are absolute in this project"
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in modules() else node.module


def speaks_of_methods(node: ast.AST) -> bool:
    """Whether this is a name such as `method`, `page.method.name`, `METHODS.find` or "method"."""
    if isinstance(node, ast.Attribute) and node.attr in ("name", "find", "get"):
        return speaks_of_methods(node.value)
    names = [getattr(node, field, None) for field in ("id", "attr", "arg", "value")]
    return any(isinstance(name, str) and "method" in name.lower() for name in names)


def combined_parts(node: ast.AST) -> list[tuple[ast.AST, ast.AST]]:
    """The pairs that a comparison, assignment, look-up, call or default puts together."""
    match node:
        case ast.Compare():
            return [(node.left, other) for other in node.comparators]
        case ast.Assign():
            return [(target, node.value) for target in node.targets]
        case ast.AnnAssign(value=value) if value:
            return [(node.target, value)]
        case ast.Subscript():
            return [(node.value, node.slice)]
        case ast.Call(args=[first, *_]):
            return [(node.func, first)]
        case ast.keyword():
            return [(node, node.value)]
        case ast.Dict():
            return [(key, value) for key, value in zip(node.keys, node.values, strict=True) if key]
        case ast.arguments():
            return list(zip(reversed(node.args), reversed(node.defaults), strict=False))
    return []


def method_names_in(tree: ast.AST) -> set[str]:
    def texts(node: ast.AST) -> set[object]:
        return {inner.value for inner in ast.walk(node) if isinstance(inner, ast.Constant)}

    found = texts(tree) - ORDINARY_WORDS
    for node in ast.walk(tree):
        for subject, value in combined_parts(node):
            if speaks_of_methods(subject):
                found |= texts(value)
    # That word is also a key of the instrument, and a kind of misclosure.
    return {name for name in METHODS if name in found} - {"levelling"}


def test_no_two_modules_import_each_other():
    imports = {name: set(imported_by(tree)) for name, tree in modules().items()}
    mutual = [(a, b) for a in imports for b in imports[a] if a < b and a in imports.get(b, ())]
    assert "starpair.errors" in imports["starpair.book.book"]
    assert mutual == []


def test_only_the_methods_folder_names_a_method():
    named = {
        name: names
        for name, tree in modules().items()
        if not name.startswith("starpair.methods") and (names := method_names_in(tree))
    }
    assert named == {}


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ('WAYS = {"zinger": 1}', {"zinger"}),
        ('METHODS["azimuth"]', {"azimuth"}),
        ('METHODS.find(name or "azimuth")', {"azimuth"}),
        ('page.method.name in ("position", "backlash")', {"position", "backlash"}),
        ('page = {"method": "collimation"}', {"collimation"}),
        ('def plan(method="azimuth"): ...', {"azimuth"}),
        ('Request(method="position")', {"position"}),
        ('kind.name == "azimuth"', set()),
        ('Field("collimation", "Collimation c")', set()),
    ],
)
def test_a_methods_name_is_told_from_the_same_word_in_another_sense(code, names):
    assert method_names_in(ast.parse(code)) == names

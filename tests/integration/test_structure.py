"""The lower layers stand alone."""

import ast
from pathlib import Path
import sys

import pytest

from custom_components import pixel_strip

FOLDER = Path(pixel_strip.__file__).parent


@pytest.mark.parametrize(
    ("package", "libraries"),
    [("render", {"numpy"}), ("chips", {"numpy"}), ("outputs", {"aiohttp", "yarl"})],
)
def test_it_imports_neither_home_assistant_nor_the_rest_of_the_integration(package, libraries):
    imported = set()
    for file in (FOLDER / package).rglob("*.py"):
        depth = len(file.relative_to(FOLDER / package).parts)
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
            elif isinstance(node, ast.ImportFrom):
                assert node.level <= depth, f"{file} reaches out of {package}"
    assert imported - sys.stdlib_module_names == libraries

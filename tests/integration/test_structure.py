"""The layout that docs/architecture.md shows."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path
import re
import sys

from homeassistant.const import Platform
import pytest

from custom_components import pixel_strip

FOLDER = Path(pixel_strip.__file__).parent
KNOWN_TO_CORE = {
    "__init__",
    "backup",
    "config_flow",
    "const",
    "coordinator",
    "diagnostics",
    "entity",
    "repairs",
}
PURE = {
    "render": {"numpy", "PIL"},
    "chips": {"numpy"},
    "outputs": {"aiohttp", "yarl"},
    "inputs": set(),
}


def module_name(file):
    return ".".join(("us", *file.relative_to(FOLDER).with_suffix("").parts))


def imports(file):
    """Return the full names of all that a file imports. Ours begin with `us`."""
    package = module_name(file).rpartition(".")[0]
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{source}.{alias.name}" for alias in node.names)


def imported_by(folder):
    return {name for file in (FOLDER / folder).rglob("*.py") for name in imports(file)}


def ours(folder):
    return {name.split(".")[1] for name in imported_by(folder) if name.startswith("us.")} - {folder}


def test_the_root_holds_only_files_that_home_assistant_gives_a_name():
    assert {file.stem for file in FOLDER.glob("*.py")} - set(Platform) == KNOWN_TO_CORE


@pytest.mark.parametrize(("folder", "libraries"), PURE.items())
def test_a_pure_part_imports_neither_home_assistant_nor_the_rest(folder, libraries):
    packages = {name.partition(".")[0] for name in imported_by(folder)}
    assert packages - sys.stdlib_module_names - {"us"} == libraries
    assert not ours(folder)


def test_imports_run_down_the_table_of_the_architecture_page():
    page = (FOLDER.parents[1] / "docs/architecture.md").read_text()
    table = page.split("|---|---|\n")[1].partition("\n\n")[0]
    rows = [re.findall(r"`(\w+)/?`", line.split("|")[1]) for line in table.splitlines()]
    row_of = {part: number for number, row in enumerate(rows) for part in row}
    parts = {file: module_name(file).split(".")[1] for file in FOLDER.rglob("*.py")}
    assert set(row_of) == set(parts.values())
    for file, part in parts.items():
        used = {name.split(".")[1] for name in imports(file) if name.startswith("us.")} - {part}
        assert not [other for other in used if row_of[other] <= row_of[part]], file


def test_the_stack_takes_only_color_helpers_from_home_assistant():
    taken = {name for name in imported_by("stack") if name.startswith("homeassistant")}
    assert {".".join(name.split(".")[:3]) for name in taken} <= {"homeassistant.util.color"}


def test_there_is_no_import_cycle():
    files = {module_name(file).removesuffix(".__init__"): file for file in FOLDER.rglob("*.py")}
    graph = {
        module: {name if name in files else name.rpartition(".")[0] for name in imports(file)}
        for module, file in files.items()
    }
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("us.render.color") < order.index("us.coordinator") < order.index("us")


def test_the_tests_mirror_the_folders():
    def folders(root):
        return {file.parent.name for file in root.glob("*/*.py")}

    assert folders(Path(__file__).parent) <= folders(FOLDER)

"""Print the packages that Home Assistant would install at start, so that it can start offline."""

import json
from pathlib import Path

from homeassistant import bootstrap, const

COMPONENTS = Path(bootstrap.__file__).parent / "components"
ALSO_USED = {"isal", "recorder", "zeroconf"}


def core_requirements() -> set[str]:
    """Return the requirements of the default integrations and of all that they depend on."""
    requirements = {f"homeassistant=={const.__version__}"}
    pending = {*bootstrap.CORE_INTEGRATIONS, *bootstrap.DEFAULT_INTEGRATIONS, *ALSO_USED}
    visited: set[str] = set()
    while pending:
        domain = pending.pop()
        visited.add(domain)
        manifest = json.loads((COMPONENTS / domain / "manifest.json").read_text())
        requirements.update(manifest.get("requirements", []))
        needed = {*manifest.get("dependencies", []), *manifest.get("after_dependencies", [])}
        pending |= needed - visited
    return requirements


if __name__ == "__main__":
    print(*sorted(core_requirements()), sep="\n")

"""pyproject.toml against what the source imports."""

import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
DECLARED = {canonicalize_name(r.name): r for r in map(Requirement, PROJECT["dependencies"])}
IMPORT = re.compile(
    r"^ *(?:from (\w+)[\w.]* import |import (\w+)[\w.]*(?: as \w+)?(?:  #|$))", re.M
)


def test_what_is_imported_is_declared_and_nothing_else():
    sources = (path.read_text("utf-8") for path in (ROOT / "assistant").rglob("*.py"))
    modules = {first or second for text in sources for first, second in IMPORT.findall(text)}
    providers = packages_distributions()
    libraries = modules - sys.stdlib_module_names - {"assistant", "knowledge_base"}
    libraries.add("python_multipart")  # Starlette reads forms with it, but does not require it.
    # pyvips needs libvips, which the one that is left out brings.
    assert {canonicalize_name(providers[module][0]) for module in libraries} == set(DECLARED) - {
        "pyvips-binary"
    }


def test_every_library_has_a_minimum_for_the_version_script_to_try():
    for name, requirement in DECLARED.items():
        assert any(clause.operator == ">=" for clause in requirement.specifier), name

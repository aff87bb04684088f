"""Run mutmut on a scratch copy of the project, and print each change that the tests let through."""

import ast
import difflib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGES = ("session", "workflow", "logbook", "insights")

# Only tests that are quick, and that run the code in their own process. Changes to words, and
# those that put None for a value, would be thousands more and tell little.
_CONFIG = f"""
[tool.mutmut]
source_paths = ["assistant"]
only_mutate = {json.dumps([f"assistant/{package}/*" for package in PACKAGES])}
do_not_mutate = ["assistant/insights/simulated.py"]
also_copy = ["knowledge_base", "scripts", "docs"]
disable_mutation_types = ["string", "argument", "assignment"]
pytest_add_cli_args_test_selection = [
    "tests/session", "tests/workflow", "tests/logbook", "tests/insights", "tests/cli",
    "tests/reports/test_session_report.py", "tests/team",
    "tests/test_released.py", "tests/test_front_ends_agree.py::test_the_time_that_is_logged",
    "--ignore=tests/logbook/test_nothing_is_lost.py", "--ignore=tests/team/test_any_order.py",
    "-k", "not (runTest or the_ui or half_way or start_together or 200_sessions or help)",
]
"""


class _Undecorated(ast.NodeTransformer):
    """mutmut passes over a decorated function, so each decorator becomes a call after it.

    The cache of stored trees goes: filled before a change is made, it would hide that.
    """

    def visit_FunctionDef(self, function: ast.FunctionDef) -> list[ast.stmt]:
        names = [ast.unparse(decorator) for decorator in function.decorator_list]
        if names in ([], ["classmethod"], ["staticmethod"]):
            return [function]
        function.decorator_list = []
        kept = [name for name in names if function.name != "_stored_tree"]
        calls = (f"{function.name} = {name}({function.name})" for name in reversed(kept))
        return [function, *(ast.parse(call).body[0] for call in calls)]


def _prepare(folder: Path) -> None:
    for name in ("assistant", "knowledge_base", "scripts", "tests", "docs"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    project = (ROOT / "pyproject.toml").read_text("utf-8")
    (folder / "pyproject.toml").write_text(project + _CONFIG, "utf-8")
    for package in PACKAGES:
        for path in (folder / "assistant" / package).rglob("*.py"):
            module = _Undecorated().visit(ast.parse(path.read_text(encoding="utf-8")))
            path.write_text(ast.unparse(module), encoding="utf-8")


def _print_change(folder: Path, mutant: str) -> None:
    module, _, function = mutant.rpartition(".")
    source = (folder / "mutants" / module.replace(".", "/")).with_suffix(".py").read_text("utf-8")
    bodies = {
        node.name: ast.unparse(ast.Module(node.body, [])).splitlines()
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef)
    }
    original = bodies[re.sub(r"\d+$", "orig", function)]
    changed = (line for line in difflib.ndiff(original, bodies[function]) if line[0] in "+-")
    print(mutant, *(f"  {line[0]} {line[1:].strip()}" for line in changed), sep="\n")


def main(modules: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, mutmut = Path(name), [sys.executable, "-m", "mutmut"]
        _prepare(folder)
        chosen = [f"assistant.{module}*" for module in modules]
        subprocess.run([*mutmut, "run", *chosen], cwd=folder, stdout=sys.stderr, check=True)
        results = subprocess.check_output([*mutmut, "results", "--all=true"], cwd=folder, text=True)
        verdicts = dict(re.findall(r"(assistant\.\S+): (?!not checked)(.+)", results))
        missed = [name for name, verdict in verdicts.items() if verdict in ("survived", "no tests")]
        for mutant in missed:
            _print_change(folder, mutant)
        print(f"{len(verdicts) - len(missed)} of {len(verdicts)} changes were noticed.")


if __name__ == "__main__":
    main(sys.argv[1:])

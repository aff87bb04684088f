"""Run mutmut on a scratch copy of the project, and print each change that the tests let through."""

import argparse
import ast
import difflib
import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGES = ("session", "workflow", "actions", "logbook", "assets", "library", "insights")
TESTS = (
    *(f"tests/{name}" for name in (*PACKAGES, "cli", "team", "search")),
    *("tests/reports/test_session_report.py", "tests/test_released.py"),
    "tests/test_front_ends_agree.py",
)
# Only tests that are quick, and that run the code in their own process.
_NOT_THESE = (
    *("nothing_is_lost", "any_order", "runTest", "the_ui", "all_three", "half_way"),
    *("start_together", "200_sessions", "help"),
)
_BESIDE_THE_SOURCE = ("knowledge_base", "scripts", "docs", "examples")
_MUTMUT = (sys.executable, "-m", "mutmut")
_CORES = os.cpu_count() or 1


def _config(files: list[Path], tests: list[str]) -> str:
    """Changes to words, and those that put None for a value, would be many and tell little."""
    settings = {
        "source_paths": ["assistant"],
        "only_mutate": [file.as_posix() for file in files],
        "do_not_mutate": ["assistant/insights/simulated.py"],
        "also_copy": _BESIDE_THE_SOURCE,
        "disable_mutation_types": ["string", "argument", "assignment"],
        "pytest_add_cli_args_test_selection": [*tests, "-k", f"not ({' or '.join(_NOT_THESE)})"],
        "pytest_add_cli_args_stats_run": ["-n", str(_CORES), "--dist", "worksteal"],
    }
    return "\n[tool.mutmut]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in settings.items())


class _Undecorated(ast.NodeTransformer):
    """mutmut passes over a decorated function, so each decorator becomes a call after it.

    The cache of stored trees goes: filled before a change is made, it would hide that.
    """

    def visit_FunctionDef(self, function: ast.FunctionDef) -> list[ast.stmt]:
        names = [ast.unparse(decorator) for decorator in function.decorator_list]
        if names in ([], ["classmethod"], ["staticmethod"]):
            return [function]
        function.decorator_list = []
        kept = [name for name in names if function.name.lstrip("_") != "stored_tree"]
        calls = (f"{function.name} = {name}({function.name})" for name in reversed(kept))
        return [function, *(ast.parse(call).body[0] for call in calls)]


def _files_of(project: Path, module: str) -> list[Path]:
    """A module's file, or all of a package's."""
    path = project.joinpath("assistant", *module.split("."))
    found = [*path.rglob("*.py"), *path.parent.glob(f"{path.name}.py")]
    return sorted(each.relative_to(project) for each in found)


def _prepare(project: Path, folder: Path, files: list[Path], tests: list[str]) -> None:
    for name in ("assistant", "tests", *_BESIDE_THE_SOURCE):
        shutil.copytree(project / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    settings = (project / "pyproject.toml").read_text("utf-8")
    (folder / "pyproject.toml").write_text(settings + _config(files, tests), "utf-8")
    for path in (folder / file for file in files):
        module = _Undecorated().visit(ast.parse(path.read_text(encoding="utf-8")))
        path.write_text(ast.unparse(module), encoding="utf-8")


def _verdicts(folder: Path) -> dict[str, str]:
    results = subprocess.check_output([*_MUTMUT, "results", "--all=true"], cwd=folder, text=True)
    return dict(re.findall(r"(assistant\.\S+): (.+)", results))


def _try_all(folder: Path) -> dict[str, bool]:
    """Whether each mutant was noticed."""
    subprocess.run([*_MUTMUT, "run"], cwd=folder, stdout=sys.stderr, check=True)
    return {
        mutant: verdict not in ("survived", "no tests")
        for mutant, verdict in _verdicts(folder).items()
        if verdict != "not checked"
    }


def _try_sample(folder: Path, seed: int, deadline: float) -> dict[str, bool]:
    """mutmut would take the quickest mutants first, which is no fair sample.

    A mutant's place depends only on its name and the seed, so two commits try much the same.
    """
    # It makes the mutants and notes which tests reach each, and then finds none of this name.
    made = subprocess.run([*_MUTMUT, "run", "none"], cwd=folder, capture_output=True, text=True)
    if not (noted := folder / "mutants" / "mutmut-stats.json").exists():
        sys.exit(f"{made.stdout}{made.stderr}Error: the tests fail with nothing changed.")
    stats = json.loads(noted.read_text("utf-8"))
    mutants = sorted(_verdicts(folder), key=lambda m: hashlib.sha1(f"{seed}{m}".encode()).digest())
    left = max(deadline - time.monotonic(), 0)
    print(f"{len(mutants)} mutants, and {left:.0f} s left to try them in.", file=sys.stderr)

    def is_noticed(mutant: str) -> bool | None:
        tests = stats["tests_by_mangled_function_name"].get(mutant.partition("__mutmut_")[0], [])
        seconds = {test: stats["duration_by_test"][test] for test in tests}
        return _is_noticed(folder, mutant, seconds, deadline)

    with ThreadPoolExecutor(_CORES) as pool:
        verdicts = list(pool.map(is_noticed, mutants))
    # To go on past one that ran out of time would favour those that are noticed, which end sooner.
    decided = verdicts.index(None) if None in verdicts else len(verdicts)
    return dict(zip(mutants, map(bool, verdicts[:decided]), strict=False))


def _is_noticed(folder: Path, mutant: str, tests: dict[str, float], deadline: float) -> bool | None:
    """By any of these tests, which are given with their seconds. None if time runs out first."""
    left, endless = deadline - time.monotonic(), 30 + 5 * sum(tests.values())
    if left <= 0:
        return None
    if not tests:
        return False
    listed = folder / f"{mutant}.tests"
    listed.write_text("\n".join(sorted(tests, key=tests.__getitem__)), "utf-8")
    with subprocess.Popen(
        [sys.executable, "-m", "pytest", "-x", f"--basetemp={listed}.tmp", f"@{listed}"],
        cwd=folder / "mutants",
        env=os.environ | {"MUTANT_UNDER_TEST": mutant, "PYTHONDONTWRITEBYTECODE": ""},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as run:
        try:
            return run.wait(min(left, endless)) != 0
        except subprocess.TimeoutExpired:
            os.killpg(run.pid, signal.SIGKILL)
            return True if endless < left else None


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


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/mutate", description=__doc__)
    parser.add_argument("modules", nargs="*", help="such as session.fold or logbook")
    parser.add_argument("--minutes", type=float, help="try a random sample, and stop after these")
    parser.add_argument("--seed", type=int, default=1, help="which sample")
    parser.add_argument("--tests", nargs="+", help="files or folders, in place of the usual ones")
    parser.add_argument("--project", type=Path, default=ROOT, help="a checkout of another commit")
    return parser.parse_args()


def main() -> None:
    given, began = _arguments(), time.monotonic()
    project = given.project
    if unknown := [module for module in given.modules if not _files_of(project, module)]:
        sys.exit(f"Error: there is no module assistant.{unknown[0]} in {project}.")
    files = sorted(
        {file for each in given.modules or PACKAGES for file in _files_of(project, each)}
    )
    tests = given.tests or [path for path in TESTS if (project / path).exists()]
    with tempfile.TemporaryDirectory() as name:
        _prepare(project, folder := Path(name), files, tests)
        if given.minutes is None:
            noticed = _try_all(folder)
        else:
            noticed = _try_sample(folder, given.seed, began + 60 * given.minutes)
        for mutant in sorted(noticed):
            if not noticed[mutant]:
                _print_change(folder, mutant)
        print(f"{sum(noticed.values())} of {len(noticed)} changes were noticed.")


if __name__ == "__main__":
    main()

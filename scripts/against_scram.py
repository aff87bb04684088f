"""Random Open-PSA expressions and common-cause groups, read by us and by SCRAM.

    scripts/python -m scripts.against_scram [CASES]

Histograms and the `mod` of fractions are left out: there SCRAM departs from the specification.
"""

import math
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple
from xml.etree import ElementTree

import assistant
from assistant.engine.compiled import compiled

_TIME = "<system-mission-time/>"
_BATCH = 200


class Difference(NamedTuple):
    model: str
    ours: tuple[float, int]
    theirs: tuple[float, int]


def _tag(name: str, *parts: str | float) -> str:
    inside = "".join(p if isinstance(p, str) else f'<float value="{p!r}"/>' for p in parts)
    return f"<{name}>{inside}</{name.split()[0]}>"


class _Case:
    """One fault tree, with names that no other case has."""

    def __init__(self, name: str, random: Random, hours: int) -> None:
        self._name, self._random, self._hours = name, random, hours
        self._definitions: list[str] = []

    def text(self) -> str:
        name, random = self._name, self._random
        if random.random() < 0.3:
            formula = self._over_groups()
        else:
            make: Callable[[], str] = random.choice([self._arithmetic, self._model, self._model])
            self._definitions.append(_tag(f'define-basic-event name="{name}A"', make()))
            formula = f'<basic-event name="{name}A"/>'
        top = _tag(f'define-gate name="{name}"', formula)
        return _tag("opsa-mef", _tag(f'define-fault-tree name="{name}"', top, *self._definitions))

    def _size(self, low: float, high: float) -> float:
        return float(f"{10 ** self._random.uniform(math.log10(low), math.log10(high)):.3g}")

    def _named(self, expression: str) -> str:
        name = f"{self._name}p{len(self._definitions)}"
        self._definitions.append(_tag(f'define-parameter name="{name}"', expression))
        return f'<parameter name="{name}"/>'

    def _rate(self) -> str | float:
        mean = self._size(1e-7, 2e-3)
        deviates = [
            _tag("uniform-deviate", mean / 2, mean * 2),
            _tag("normal-deviate", mean, mean / 20),
            _tag("lognormal-deviate", mean, 3, 0.95),
            _tag("lognormal-deviate", math.log(mean), 0.5),
            _tag("gamma-deviate", 3, mean / 2),
            _tag("beta-deviate", 2, 1 / mean),
        ]
        # SCRAM refuses a rate that could be drawn as 0.
        drawn = _tag("add", self._random.choice(deviates), mean / 10)
        return self._named(drawn) if self._random.random() < 0.4 else mean

    def _model(self) -> str:
        random, size, rate = self._random, self._size, self._rate()
        repair, period = size(1e-4, 1), float(random.randint(24, 3000))
        # Whole numbers, so that SCRAM rounds nothing when the time falls on a test.
        first = random.choice([random.randint(0, 2 * self._hours), self._hours % period, 0])
        duration = random.randint(1, int(period))
        test = (size(1e-4, 0.1), duration, f'<bool value="{random.randint(0, 1)}"/>')
        flaws = random.choice([1, random.random()]), random.choice([0, size(1e-3, 0.5)])
        models: list[tuple[str, list[str | float]]] = [
            ("exponential", [rate]),
            ("GLM", [size(1e-4, 0.5), rate, repair]),
            ("Weibull", [size(500, 1e5), size(0.3, 3), size(1, 9000)]),
            ("periodic-test", [rate, period, first]),
            ("periodic-test", [rate, repair, period, first]),
            ("periodic-test", [rate, size(1e-6, 1e-2), repair, period, first, *test, *flaws]),
        ]
        name, arguments = random.choice(models)
        return _tag(name, *arguments, _TIME)

    def _arithmetic(self) -> str:
        return _tag("div", _tag("add", _tag("sin", self._number(3)), 1.5), 3)

    def _number(self, depth: int) -> str | float:
        random = self._random
        if not depth:
            return random.choice([round(random.uniform(-3, 3), 3)] * 5 + ["<pi/>"])

        def some(low: int = 1, high: int = 1) -> list[str | float]:
            return [self._number(depth - 1) for _ in range(random.randint(low, high))]

        def small() -> str:
            return _tag(random.choice(["sin", "cos"]), *some())

        def positive() -> str:
            return _tag("add", small(), 2)

        def condition() -> str:
            compare = random.choice(["eq", "df", "lt", "gt", "leq", "geq"])
            first, second = (
                _tag(compare, random.randint(0, 2), random.randint(0, 2)) for _ in "ab"
            )
            both = _tag(random.choice(["and", "or"]), first, second)
            return random.choice([first, both, _tag("not", both)])

        makers: list[Callable[[], str]] = [
            lambda: _tag(random.choice(["add", "sub", "mul", "min", "max", "mean"]), *some(2, 3)),
            lambda: _tag(random.choice(["neg", "abs", "atan", "tanh"]), *some()),
            lambda: _tag(random.choice(["ceil", "floor"]), round(random.uniform(-3, 3), 1)),
            lambda: _tag(random.choice(["acos", "asin", "tan", "cosh", "sinh", "exp"]), small()),
            lambda: _tag(random.choice(["log", "log10", "sqrt"]), positive()),
            lambda: _tag("div", *some(), positive(), positive()),
            lambda: _tag("pow", positive(), small()),
            lambda: _tag("mod", random.randint(-20, 20), random.randint(2, 7)),
            lambda: _tag("ite", condition(), *some(2, 2)),
            lambda: _tag("switch", *(_tag("case", condition(), x) for x in some(0, 2)), *some()),
            lambda: self._named(_tag("neg", *some())),
        ]
        return random.choice(makers)()

    def _over_groups(self) -> str:
        random = self._random
        members = [
            m for name in "GH"[: random.randint(1, 2)] for m in self._group(self._name + name)
        ]
        used = random.sample(members, random.randint(2, min(len(members), 5)))
        least = random.randint(1, len(used))
        kind = {1: "or", len(used): "and"}.get(least, f'atleast min="{least}"')
        return _tag(kind, *used)

    def _group(self, name: str) -> list[str]:
        random, size = self._random, self._random.randint(2, 5)
        members = [f'<basic-event name="{name}{number}"/>' for number in range(size)]
        model = random.choice(["beta-factor", "MGL", "alpha-factor", "phi-factor"])
        first = {"beta-factor": size, "MGL": 2}.get(model, 1)
        levels = range(first, random.randint(max(first, 2), size) + 1)
        values = [self._size(0.01, 0.9) for _ in levels]
        values = [value / sum(values) for value in values] if first == 1 else values
        factors = [_tag(f'factor level="{k}"', v) for k, v in zip(levels, values, strict=True)]
        chance = self._size(1e-4, 0.5)
        total = _tag("exponential", chance / 5000, _TIME) if random.random() < 0.5 else chance
        parts = _tag("members", *members), _tag("distribution", total), _tag("factors", *factors)
        self._definitions.append(_tag(f'define-CCF-group name="{name}" model="{model}"', *parts))
        return members


def differences(seed: int, count: int, folder: Path) -> Iterator[Difference]:
    """Compare the probability and the number of cut sets, with one run of SCRAM for all cases."""
    random = Random(seed)
    hours = random.choice([100, 8760, 20_000])
    files = {f"T{number}": folder / f"T{number}.xml" for number in range(count)}
    for name, path in files.items():
        path.write_text(_Case(name, random, hours).text(), encoding="utf-8")
    command = ["scram", "--bdd", "--probability", "1", "--ccf", "1", "--mission-time", str(hours)]
    run = subprocess.run([*command, *files.values()], capture_output=True, text=True, check=False)
    if run.returncode:
        raise RuntimeError(f"SCRAM refused a case of seed {seed}: {run.stderr}")
    results = {
        result.attrib["name"]: (float(result.attrib["probability"]), int(result.attrib["products"]))
        for result in ElementTree.fromstring(run.stdout).iter("sum-of-products")
    }
    for path in files.values():
        model = compiled(assistant.load(path, mission_time=f"{hours} h"))
        ours = model.diagram.probability(model.probabilities), model.cut_sets.count
        theirs = results[model.tree.top]
        # SCRAM prints six digits, and loses those of a tiny 1 − exp(−x).
        if ours[1] != theirs[1] or not math.isclose(
            ours[0], theirs[0], rel_tol=1e-5, abs_tol=1e-15
        ):
            yield Difference(path.read_text(encoding="utf-8"), ours, theirs)


def main() -> None:
    batches = math.ceil(int(sys.argv[1] if sys.argv[1:] else 2000) / _BATCH)
    with tempfile.TemporaryDirectory() as folder:
        found = [d for seed in range(batches) for d in differences(seed, _BATCH, Path(folder))]
    for difference in found:
        print(difference)
    print(f"{len(found)} of {batches * _BATCH} cases differ")
    sys.exit(bool(found))


if __name__ == "__main__":
    main()

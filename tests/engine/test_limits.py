"""oxidd under the small stack and the scarce memory of other people's machines."""

import mmap
import subprocess
import sys

import pytest

from assistant.engine.compiled import CompiledTree
from assistant.engine.diagrams.managers import on_deep_stack
from assistant.support import progress
from assistant.support.errors import CancelledError, TooLargeError

# The negation of a chain of 8,000 events recurses 8,000 deep: too deep for this stack.
DEEP = """
import resource
from assistant.engine.diagrams.build import build_flat
from assistant.engine.logic.formula import Formula
resource.setrlimit(resource.RLIMIT_STACK, (300_000, 300_000))
resource.setrlimit(resource.RLIMIT_AS, (1_000_000_000, 1_000_000_000))
formula = Formula(8000)
root = formula.any_of(range(2, 16001, 2)) ^ 1
print(len(build_flat(formula, root, range(1, 8001))))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce these limits")
def test_a_deep_diagram_needs_neither_a_large_stack_nor_a_gigabyte(monkeypatch, request):
    monkeypatch.delenv("OXIDD_STACK_SIZE", raising=False)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    done = subprocess.run(
        [sys.executable, "-c", DEEP], capture_output=True, text=True, cwd=request.config.rootpath
    )
    assert (done.returncode, done.stdout) == (0, "8002\n"), done.stderr


def test_memory_that_the_system_refuses_is_a_message(hook, monkeypatch):
    def refuse(*_):
        raise OSError(12, "Cannot allocate memory")

    model = CompiledTree(hook)
    with monkeypatch.context() as scarce:
        scarce.setattr(mmap, "mmap", refuse)
        with pytest.raises(TooLargeError, match="not enough memory"):
            _ = model.diagram
    assert model.cut_sets.count  # It is not remembered as too large.


def test_work_on_a_deep_stack_can_be_cancelled_by_its_starter():
    def cancel(stage, fraction):
        raise CancelledError

    with progress.watched(cancel), pytest.raises(CancelledError):
        on_deep_stack(lambda: progress.report("Working", 0.5), 5000)

from pathlib import Path

from assistant.model.validation import build_tree

SAMPLES = Path(__file__).parent.parent / "samples"
AWKWARD = SAMPLES / "awkward-text.toml"
EVERY_KEY = SAMPLES / "every-key.toml"
BUNDLED = ["arresting-hook", "dc-power", "hoist-crank", "launch-canister", "standby-generator"]
POWER_PACK = "hydraulic-power-pack"


def tree_of(gates, events=None, **rest):
    """Gates are written as `T="or A B"` or `"atleast 2 A B C"`; the first is the top."""
    tables = {}
    for name, text in gates.items():
        kind, *inputs = text.split()
        least = {"min": int(inputs.pop(0))} if kind == "atleast" else {}
        tables[name] = {"type": kind, "inputs": inputs, **least, **rest.pop(name, {})}
    leaves = {name: {} for gate in tables.values() for name in gate["inputs"] if name not in gates}
    for name, value in (events or {}).items():
        leaves[name] = value if isinstance(value, dict) else {"probability": value}
    return build_tree({"top": next(iter(gates)), "gates": tables, "events": leaves, **rest}, "test")

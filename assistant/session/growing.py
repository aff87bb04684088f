"""A session's own tree, with the causes that its technicians have found and the tree lacked."""

from collections.abc import Collection, Iterable

from assistant.model import edits
from assistant.model.tree import Tree
from assistant.model.validation import build_tree
from assistant.session.entries import Checked, Entry, Repaired

# What one job has found is a small part of all that may be wrong.
_UNLISTED_WITH_NO_TREE = 0.95


def grown(tree: Tree, entries: Iterable[Entry], withdrawn: Collection[str]) -> Tree:
    """A cause whose steps are all withdrawn keeps its name, and has no place under the top."""
    steps = [(e.id, e.details) for e in entries if isinstance(e.details, Checked | Repaired)]
    standing = {details.check for entry, details in steps if entry not in withdrawn}
    places: dict[str, str] = {}
    for entry, details in steps:
        is_first = details.check not in places or entry not in withdrawn
        if isinstance(details, Checked) and details.added_under and is_first:
            places[details.check] = details.added_under
    added = {
        name: gate
        for name, gate in places.items()
        if name.strip() and (name in tree.basic_events or not tree.has(name))
    }
    if not added:
        return tree
    document = tree.document()
    if tree.is_empty:
        document["unlisted"] = _UNLISTED_WITH_NO_TREE
    # What the technician saw is not weighed against how rare it is.
    sure = {"miss": 0.0, "false_alarm": 0.0} if tree.plans_repairs else {}
    for name, gate in added.items():
        if not tree.has(name):  # Else it was listed, but only under other symptoms.
            document.setdefault("events", {})[name] = edits.new_cause(document, name) | sure
        if name in standing:
            edits.link_as_cause(document, name, gate)
    return build_tree(document, tree.name, may_be_empty=True)

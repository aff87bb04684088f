"""The forms of the register: adding or changing an asset, and the doubts before a job on one."""

from collections.abc import Iterable
from typing import Any

from assistant.actions.forms import Answer, Field, Form, Typed, blamed_on, question
from assistant.assets.changes import nearly_known, typed_hours, would_join
from assistant.assets.finding import Asset, Naming, assets_in
from assistant.library.asset_trees import misfits
from assistant.library.library import Library
from assistant.logbook.decisions import AssetFacts
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.support.errors import RefusedError
from assistant.support.language import tr
from assistant.support.text import name_key, one_line
from assistant.views.assets import about, misfit_text
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, headed, jobs

_MOST_SUGGESTED = 300
_BETWEEN_NAMES = "; "


def near_form(naming: Naming) -> Form:
    """Its answer is the name to go on with."""
    answers = [
        Answer(str(key), each.name, dotted(one_line(each.name), about(each)), "good")
        for key, each in enumerate(naming.offered, 1)
    ]
    typed = one_line(naming.typed)
    answers.append(Answer("n", typed, tr("No, '{name}' is a new asset", name=typed)))
    lines = [Paragraph("", nearly_known(naming), "warning")]
    return Form(tr("Which asset?"), [question("meant", answers)], lines)


def misfit_form(logbook: Logbook, asset: Asset | None, tree: Tree) -> Form | None:
    """If the tree is for other equipment. Its answer is `own` or `chosen`."""
    if not (asset and misfits(logbook, asset, tree)):
        return None
    own = (
        tr("Use its own tree, {tree}", tree=asset.tree) if asset.tree else tr("Go on with no tree")
    )
    answers = [
        Answer("o", "own", own, "good"),
        Answer("y", "chosen", tr("Use {tree} all the same", tree=tree.name)),
    ]
    lines = [Paragraph("", misfit_text(asset, tree), "warning")]
    return Form(tr("Is this the right tree?"), [question("tree_meant", answers)], lines)


def asset_form(logbook: Logbook, library: Library, naming: Naming) -> Form:
    """For one that is new, it adds it."""
    asset, every = naming.asset or Asset("", naming.name), assets_in(logbook).all

    def known(texts: Iterable[str]) -> list[str]:
        return sorted(set(filter(None, texts)))[:_MOST_SUGGESTED]

    trees = {name: name for name in (*filter(None, [asset.tree]), *library.listed())}
    fields = [
        Field("name", tr("Asset"), asset.name, kind="name"),
        Field("model", tr("Model"), asset.model, suggested=known(each.model for each in every)),
        Field(
            "location", tr("Location"), asset.location, suggested=known(e.location for e in every)
        ),
        Field(
            "tree",
            tr("Tree"),
            asset.tree,
            kind="list",
            choices={"": tr("Its model's, if any")} | trees,
        ),
        Field("hours", tr("Running hours"), _hours(asset), kind="count"),
        Field(
            "names",
            tr("Other names"),
            _BETWEEN_NAMES.join(asset.other_names),
            tr("an old tag; a serial number"),
        ),
    ]
    if naming.asset is None:
        return Form(tr("Add an asset"), fields, submit=tr("Add it"))
    states = {"": tr("In service"), "retired": tr("Retired")}
    fields.append(
        Field("state", tr("State"), "retired" * asset.retired, kind="choice", choices=states)
    )
    advice = Paragraph("", tr("To join it to another asset, give it that one's name."), "quiet")
    return Form(headed(tr("Asset"), one_line(asset.name)), fields, [advice], tr("Save"))


def _hours(asset: Asset) -> str:
    return "" if asset.hours is None else f"{asset.hours:.12g}"


def facts_from(asset: Asset | None, typed: Typed) -> AssetFacts:
    """Only what was changed, so that a colleague's change to another fact still stands."""
    if not (name := one_line(typed.get("name", ""))):
        with blamed_on("name"):
            raise RefusedError(tr("This cannot be left empty."))
    was = asset or Asset("", name)
    texts = {
        fact: one_line(typed.get(fact, getattr(was, fact)))
        for fact in ("model", "location", "tree")
    }
    facts: dict[str, Any] = {k: text for k, text in texts.items() if text != getattr(was, k)}
    with blamed_on("hours"):
        hours = typed_hours(typed.get("hours", ""))
    names = {name_key(n): one_line(n) for n in typed.get("names", "").split(";") if n.strip()}
    had = {name_key(each): each for each in was.other_names}
    is_retired = typed.get("state") == "retired"
    return AssetFacts(
        asset=was.name,
        hours=None if hours == was.hours else hours,
        retired=None if is_retired == was.retired else is_retired,
        also=tuple(each for key, each in names.items() if key not in had),
        apart=tuple(each for key, each in had.items() if key not in (*names, name_key(name))),
        renamed="" if name == was.name else name,
        **facts,
    )


def join_form(logbook: Logbook, asset: Asset | None, facts: AssetFacts) -> Form | None:
    """If the change would make one asset of two."""
    ours = asset or Asset("", facts.asset)
    names = (*facts.also, facts.renamed or ("" if asset else facts.asset))
    others = [other for name in names if name and (other := would_join(logbook, ours, name))]
    if not others:
        return None
    if asset is None and name_key(facts.asset) in map(
        name_key, (others[-1].name, *others[-1].other_names)
    ):
        raise RefusedError(tr("There is an asset '{name}' already.", name=facts.asset))
    lines = [
        Paragraph(one_line(each.name), dotted(about(each), jobs(each.jobs)))
        for each in (ours, *others)
    ]
    lines.append(
        Paragraph("", tr("They become one asset, with all their jobs and names."), "warning")
    )
    return Form(
        tr("Join these assets?"), (), lines, tr("Yes, join them"), tr("No, keep them apart")
    )

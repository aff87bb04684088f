"""The words for a sync: what it did, and what needs a look."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

from assistant.library.syncing import Synced
from assistant.logbook.exchange.intake import Merged
from assistant.logbook.exchange.parcel import AsideReason, SetAside
from assistant.session.session import SHORT_ID
from assistant.support import clock
from assistant.support.language import marked, tr, tr_n
from assistant.support.system import for_shell
from assistant.support.text import one_line
from assistant.views.changes import dispute_warnings
from assistant.views.library import rivals_warning, version_text
from assistant.views.phrases import commas, dotted, listed, moment
from assistant.workflow.background_sync import SyncState

_MOST_WARNINGS = 20
_REASONS: dict[AsideReason, str] = {
    "damaged": marked("damaged"),
    "newer": marked("from a newer version of nextcheck"),
    "waiting": marked("it follows something that is missing or damaged"),
    "unfinished": marked("half copied, or damaged"),
    "too-large": marked("too large"),
    "unreadable": marked("it cannot be opened just now"),
}


def taken_in(merged: Merged) -> str:
    return tr(
        "Took in {entries}: {new}, and {continued} continued.",
        entries=tr_n("{n} entry", "{n} entries", merged.new_entries),
        new=tr_n("{n} new session", "{n} new sessions", merged.new_sessions),
        continued=f"{merged.continued_sessions:,}",
    )


def merge_warnings(merged: Merged) -> Iterator[str]:
    if merged.flagged:
        yield tr(
            "Continued in two places, and flagged: {sessions}. Look with `nextcheck status`, "
            "then clear the flag with `nextcheck reviewed`.",
            sessions=_sessions(merged.flagged),
        )
    if merged.needs_newer_version:
        yield tr(
            "Taken in whole, but in need of a newer version of nextcheck: {sessions}.",
            sessions=_sessions(merged.needs_newer_version),
        )


def _sessions(ids: Sequence[str]) -> str:
    return listed((session[:SHORT_ID] for session in ids), 10)


def sync_lines(synced: Synced, target: str) -> Iterator[str]:
    """What was exchanged; nothing, if nothing was."""
    if synced.set_up:
        yield tr("Set up {target} for the team.", target=target)
    if synced.received.new_entries:
        yield taken_in(synced.received)
    for version in {each.row.name: each for each in synced.new_versions}.values():
        yield tr("Took in the tree {version}.", version=version_text(version))
    entries, trees, decided = synced.sent.entries, synced.sent.publications, synced.sent.decisions
    if entries or trees or decided:
        sent = [
            tr_n("{n} entry", "{n} entries", entries) if entries else "",
            tr_n("{n} version of a tree", "{n} versions of trees", trees) if trees else "",
            tr_n("{n} decision", "{n} decisions", decided) if decided else "",
        ]
        yield tr("Sent {what}.", what=commas(sent))


def sync_warnings(synced: Synced) -> Iterator[str]:
    if synced.lost:
        yield tr(
            "The target no longer had all that it once did, as after a restore. What this logbook "
            "has of that is there again."
        )
    yield from merge_warnings(synced.received)
    yield from _aside_warnings(synced.aside)
    yield from map(rivals_warning, synced.rivals)
    yield from dispute_warnings(synced.disputes)
    for version in synced.too_new:
        yield tr(
            "Set aside, until nextcheck is upgraded: the tree {version}.",
            version=version_text(version),
        )
    for file in synced.kept:
        yield tr(
            "A new version replaced a team's tree that had been edited here. The edits are kept; "
            "`nextcheck publish {file}` gives them to the team.",
            file=for_shell(str(file)),
        )


def _aside_warnings(aside: Sequence[SetAside]) -> Iterator[str]:
    """A line for each cause in each session. The entries that only wait come last."""
    groups: dict[tuple[object, ...], list[SetAside]] = defaultdict(list)
    for each in sorted(aside, key=lambda each: each.reason == "waiting"):
        groups[each.kind, each.session or each.name, each.reason, each.place].append(each)
    for group in list(groups.values())[:_MOST_WARNINGS]:
        why = tr(_REASONS[group[0].reason])
        yield one_line(
            tr("Set aside, for the next sync: {what} ({why}).", what=_what(group), why=why)
        )
    if len(groups) > _MOST_WARNINGS:
        yield tr(
            "{count} more were set aside; `nextcheck sync --json` lists them.",
            count=f"{len(groups) - _MOST_WARNINGS:,}",
        )


def _what(group: Sequence[SetAside]) -> str:
    first, session = group[0], group[0].session[:SHORT_ID]
    if first.kind == "parcel":
        return first.place
    if first.kind == "tree" and session:
        what = tr("the tree '{tree}' of session {session}", tree=first.name, session=session)
    elif first.kind == "decision":
        what = tr("the decision {name}", name=first.name)
    elif first.kind == "tree":
        what = tr("a version of the tree '{tree}'", tree=first.name)
    else:
        what = tr_n(
            "entry {entries} of session {session}",
            "entries {entries} of session {session}",
            len(group),
            entries=listed(each.name for each in group),
            session=session,
        )
    return tr("{what}, in {place}", what=what, place=first.place)


def status_line(state: SyncState, key: str = "") -> str:
    """When a sync last worked and what waits. `key` is the one that tells of any trouble."""
    standing = state.standing
    if standing and standing.synced_at:
        last = tr("Synced {when}", when=_when(standing.synced_at))
    else:
        last = tr("Not synced yet")
    waiting = ""
    if standing and standing.waiting:
        waiting = tr_n("{n} entry waits", "{n} entries wait", standing.waiting)
    elif standing:
        waiting = tr("nothing waits")
    if state.running:
        return dotted(last, waiting, tr("syncing…"))
    if key and state.failed:
        return dotted(last, waiting, tr("last try failed ({key} says why)", key=key))
    if key and state.warnings:
        return dotted(last, waiting, tr("{key} shows a warning", key=key))
    return dotted(last, waiting)


def _when(then: datetime) -> str:
    now = clock.now()
    local = then.astimezone(now.tzinfo)
    return f"{local:%H:%M}" if local.date() == now.date() else moment(local)

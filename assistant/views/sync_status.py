"""The quiet line that says where syncing stands."""

from datetime import datetime

from assistant import clock
from assistant.language import tr, tr_n
from assistant.views.phrases import dotted, moment
from assistant.workflow.background_sync import SyncState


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

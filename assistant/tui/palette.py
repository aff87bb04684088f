"""The colour themes, and the command palette in which they are found."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from textual.app import App, SystemCommand
from textual.command import Hit, Hits
from textual.system_commands import SystemCommandsProvider
from textual.theme import Theme

from assistant.support.language import tr
from assistant.workflow import preferences

DARK = Theme(
    name="nextcheck",
    primary="#6ea8d8",
    secondary="#4a5868",
    accent="#6ea8d8",
    success="#7fbf8a",
    warning="#e0b665",
    error="#e5787a",
    foreground="#d9dee5",
    background="#161a20",
    surface="#1d232b",
    panel="#28303a",
    dark=True,
)
LIGHT = Theme(
    name="nextcheck-light",
    primary="#1f66a8",
    secondary="#9aa7b5",
    accent="#1f66a8",
    success="#2b7a3c",
    warning="#b06f00",
    error="#c0363a",
    foreground="#1c232b",
    background="#fbfbf9",
    surface="#f0f2f4",
    panel="#dde2e8",
    dark=False,
)


def use_kept_theme(app: App[Any]) -> None:
    app.register_theme(DARK)
    app.register_theme(LIGHT)
    kept = preferences.theme()
    app.theme = kept if kept and kept in app.available_themes else DARK.name


def theme_commands(app: App[Any]) -> Iterator[SystemCommand]:
    """Our own two are always listed. A search finds the rest."""

    def choose(name: str) -> None:
        app.theme = name
        preferences.keep_theme(name)

    for name, theme in app.available_themes.items():
        is_ours = theme in (DARK, LIGHT)
        shade = tr("Dark theme") if theme.dark else tr("Light theme")
        title = shade if is_ours else f"{shade}: {name}"
        yield SystemCommand(title, tr("Change the colours"), partial(choose, name), is_ours)


class Commands(SystemCommandsProvider):
    async def search(self, query: str) -> Hits:
        """Left to itself, the palette would say in English that nothing matches."""
        found = False
        async for hit in super().search(query):
            found = True
            if isinstance(hit, Hit):  # Of equal matches, the shortest comes first.
                hit.score += 0.001 / len(hit.text or " ")
            yield hit
        if not found:
            yield Hit(0, tr("Nothing matches."), lambda: None)

"""What every full screen has: help, the command palette's entries, going back, and quitting."""

from collections.abc import Awaitable, Callable, Iterator
from functools import wraps
from typing import ClassVar, Concatenate, ParamSpec, TypeVar, cast

from textual.binding import Binding, BindingType
from textual.screen import Screen

from assistant.support.language import marked, tr
from assistant.tui.dialogs.dialog import Notice, tell
from assistant.tui.shell import Shell
from assistant.views.paragraph import Paragraph


def bound(key: str, action: str, explanation: str, footer: str = "") -> Binding:
    """A key, with its line in the help; and its word in the footer, if it belongs there."""
    return Binding(key, action, footer, show=bool(footer), tooltip=explanation)


BACK = Binding("escape", "back", marked("Back"), key_display="Esc", tooltip=marked("Go back"))
HELP = Binding("question_mark", "help", marked("Help"), tooltip=marked("Show this help"))
QUIT = Binding("q", "app.quit", marked("Quit"), show=False, tooltip=marked("Quit"))
COMMON_KEYS: list[BindingType] = [BACK, HELP, QUIT]


class BaseScreen(Screen[None], inherit_bindings=False):
    """A binding's tooltip is its line in the help and in the command palette. Like the glossary,
    bindings are made before the language is known, and translated as they are shown.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "app.focus_next", show=False),
        Binding("shift+tab", "app.focus_previous", show=False),
    ]
    HORIZONTAL_BREAKPOINTS = [(0, "cramped"), (60, "narrow"), (120, "wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "cramped"), (17, "short"), (34, "tall")]  # noqa: RUF012
    GLOSSARY: ClassVar[list[Paragraph]] = []

    @property
    def shell(self) -> Shell:
        return cast(Shell, self.app)

    def commands(self) -> Iterator[Binding]:
        return (key for key in self.BINDINGS if isinstance(key, Binding) and key.tooltip)

    def glossary(self) -> list[Paragraph]:
        return [Paragraph(tr(line.heading), tr(line.text)) for line in self.GLOSSARY]

    def action_help(self) -> None:
        keys = (Paragraph(self.app.get_key_display(k), tr(k.tooltip)) for k in self.commands())
        lines = list(dict.fromkeys(keys))
        lines += [
            Paragraph("↑↓ j k, Tab", tr("Move in a list, and between lists")),
            Paragraph("^p", tr("Find any command, or change the theme")),
        ]
        if glossary := self.glossary():
            lines += [Paragraph("", ""), *glossary]
        self.app.push_screen(Notice(tr("Help"), lines))

    def action_back(self) -> None:
        self.app.pop_screen()

    def tell(self, message: str) -> None:
        tell(self.app, message)


Owner = TypeVar("Owner", bound=BaseScreen)
Arguments = ParamSpec("Arguments")


def flow(
    method: Callable[Concatenate[Owner, Arguments], Awaitable[None]],
) -> Callable[Concatenate[Owner, Arguments], None]:
    """Make a screen's action or handler run as a flow, in which it can await dialogs and work."""

    @wraps(method)
    def start(screen: Owner, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        screen.shell.flows.start(lambda: method(screen, *args, **kwargs))

    return start

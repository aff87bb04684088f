"""What every full screen has: help, the command palette's entries, going back, and quitting."""

from collections.abc import Awaitable, Callable, Iterator
from functools import wraps
from typing import ClassVar, Concatenate, ParamSpec, TypeVar, cast

from textual.binding import Binding, BindingType
from textual.screen import Screen

from assistant.tui.dialogs.dialog import Notice, tell
from assistant.tui.shell import Shell
from assistant.views.paragraph import Paragraph

COMMON_KEYS: list[BindingType] = [
    Binding("escape", "back", "Back", tooltip="Go back"),
    Binding("question_mark", "help", "Help", tooltip="Show this help"),
    Binding("q", "app.quit", "Quit", show=False, tooltip="Quit"),
]


class BaseScreen(Screen[None], inherit_bindings=False):
    """A binding's tooltip is its line in the help and in the command palette."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("tab", "app.focus_next", show=False),
        Binding("shift+tab", "app.focus_previous", show=False),
    ]
    HORIZONTAL_BREAKPOINTS = [(0, "cramped"), (60, "narrow"), (130, "wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "cramped"), (17, "short"), (34, "tall")]  # noqa: RUF012
    GLOSSARY: ClassVar[list[Paragraph]] = []

    @property
    def shell(self) -> Shell:
        return cast(Shell, self.app)

    def commands(self) -> Iterator[Binding]:
        return (key for key in self.BINDINGS if isinstance(key, Binding) and key.tooltip)

    def action_help(self) -> None:
        keys = [Paragraph(self.app.get_key_display(key), key.tooltip) for key in self.commands()]
        keys += [
            Paragraph("↑↓ j k, Tab", "Move in a list, and between lists"),
            Paragraph("^p", "Find any command"),
        ]
        self.app.push_screen(
            Notice("Help", [*keys, *([Paragraph("", "")] if self.GLOSSARY else []), *self.GLOSSARY])
        )

    def action_back(self) -> None:
        self.app.pop_screen()

    def tell(self, message: str) -> None:
        tell(self.app, message)


Owner = TypeVar("Owner", bound=BaseScreen)
Arguments = ParamSpec("Arguments")


def flow(
    method: Callable[Concatenate[Owner, Arguments], Awaitable[None]],
) -> Callable[Concatenate[Owner, Arguments], None]:
    """Make a screen's action or handler run as a flow, in which it can await dialogs and jobs."""

    @wraps(method)
    def start(screen: Owner, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        screen.shell.flows.start(lambda: method(screen, *args, **kwargs))

    return start

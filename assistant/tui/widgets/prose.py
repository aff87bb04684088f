from assistant.tui.widgets.text import Prose as Prose

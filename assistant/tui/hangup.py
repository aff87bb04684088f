"""Leaving when the terminal has gone.

Textual's loop can block for ever on writing to a closed terminal, so a thread keeps watch instead.
"""

import os
import signal
import threading
from collections.abc import Callable


def exit_on_hangup(last_act: Callable[[], None]) -> None:
    """Call this from the main thread, on POSIX."""
    hung_up = threading.Event()
    signal.signal(signal.SIGHUP, lambda *_: hung_up.set())

    def watch() -> None:
        # A shell may not pass the signal on, but a closed terminal stops being one.
        while not hung_up.wait(0.5) and os.isatty(0):
            pass
        try:
            last_act()
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()

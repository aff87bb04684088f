"""Leaving when the terminal has gone, or when told to from outside.

Textual's loop can block for ever on writing to a closed terminal, so another thread has the last
act.
"""

import asyncio
import os
import signal
import sys
import threading
from collections.abc import Callable
from functools import partial

_CTRL_C, _CTRL_BREAK = 0, 1
# Windows holds only a handler's address, so the handler must be kept from the collector.
_handlers: list[object] = []


def watch_terminal(leave: Callable[[], None], last_act: Callable[[], None]) -> None:
    """Call this from the running loop, in the main thread.

    `leave` ends the program in good order. `last_act` is for when there is no terminal to do so in.
    """
    loop = asyncio.get_running_loop()
    if sys.platform == "win32":
        import ctypes

        handle = partial(console_event, partial(loop.call_soon_threadsafe, leave), last_act)
        _handlers.append(ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(handle))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_handlers[-1], True)
    else:
        loop.add_signal_handler(signal.SIGTERM, leave)
        hung_up = threading.Event()
        signal.signal(signal.SIGHUP, lambda *_: hung_up.set())
        threading.Thread(target=_await_hangup, args=(hung_up, last_act), daemon=True).start()


def console_event(leave: Callable[[], object], last_act: Callable[[], None], event: int) -> bool:
    """Windows calls this in a new thread. False passes the event on to the next handler.

    When the console is closed, the process ends as this returns, or after five seconds. So the
    last act is done here and now, and not handed to the loop.
    """
    if event == _CTRL_BREAK:
        leave()
        return True
    if event != _CTRL_C:
        last_act()
    return False


def _await_hangup(hung_up: threading.Event, last_act: Callable[[], None]) -> None:
    # A shell may not pass the signal on, but a closed terminal stops being one.
    while not hung_up.wait(0.5) and os.isatty(0):
        pass
    try:
        last_act()
    finally:
        os._exit(1)

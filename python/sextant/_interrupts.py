"""Lets Ctrl-C in only where it can lose nothing."""
import _signal  # The wrappers in `signal` would triple the time that an Optimizer adds.
import itertools
import os
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

T = TypeVar("T")


class Interrupts:
    """In its `with` block, Ctrl-C waits for the next `allow`, or for the end of the block."""

    def __init__(self) -> None:
        self._handler: Any = None
        self._process = 0
        self._is_waiting = False
        # Ctrl-C passes while this is empty.
        self._returned: list[Any] = []

    def __enter__(self) -> None:
        self._returned = [None]
        # Only the main thread gets signals, and only a handler in Python can raise.
        if (threading.current_thread() is threading.main_thread()
                and callable(handler := _signal.getsignal(_signal.SIGINT))):
            self._handler, self._process = handler, os.getpid()
            _signal.signal(_signal.SIGINT, self._handle)

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        # The user's function may have set a handler of its own.
        if _signal.getsignal(_signal.SIGINT) == self._handle:
            _signal.signal(_signal.SIGINT, self._handler)
        self._returned = []
        if isinstance(error, KeyboardInterrupt):
            self._is_waiting = False
        self._pass_on()

    def allow(self, function: Callable[..., T], *args: Any) -> T:
        """Calls a function that Ctrl-C may interrupt. Once it has returned, its value is safe."""
        before = self._returned
        returned: list[T] = []
        try:
            self._returned = returned
            self._pass_on()
            # A handler could run between two steps of Python's, but not between these of C's.
            next(map(returned.append, itertools.starmap(function, [args])))
        finally:
            self._returned = before
        return returned[0]

    def _handle(self, number: int, frame: FrameType | None) -> None:
        # A pool's processes inherit the handler.
        if self._returned and os.getpid() == self._process:
            self._is_waiting = True
        else:
            self._handler(number, frame)

    def _pass_on(self) -> None:
        if self._is_waiting:
            self._is_waiting = False
            self._handler(_signal.SIGINT, None)

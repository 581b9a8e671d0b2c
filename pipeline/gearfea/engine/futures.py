"""Futures that Ctrl-C can interrupt. On Windows it cannot end a wait that has no timeout."""

import threading
from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")

WAKE_SECONDS = 0.1


class _Interruptible(Future[T]):
    def result(self, timeout: float | None = None) -> T:
        if timeout is None and threading.current_thread() is threading.main_thread():
            while not self.done():
                wait([self], WAKE_SECONDS)
        return super().result(timeout)


def interruptible(future: Future[T]) -> Future[T]:
    """A future with the same outcome, whose `result` wakes the main thread often enough to see a signal."""
    follower: Future[T] = _Interruptible()

    def follow(_: object) -> None:
        if future.cancelled():
            follower.cancel()
        if not follower.set_running_or_notify_cancel():
            return
        if (error := future.exception()) is not None:
            follower.set_exception(error)
        else:
            follower.set_result(future.result())

    future.add_done_callback(follow)
    return follower

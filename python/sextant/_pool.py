"""Replaces a broken ProcessPoolExecutor, for which it has no public means."""
from concurrent.futures import ProcessPoolExecutor
from typing import Any

# A broken pool that is not stuck takes some milliseconds to end.
_SECONDS_TO_END = 1.0


def end_if_broken(pool: Any) -> None:
    """Returns once its processes are gone, so that none runs beside its design's next attempt."""
    if pool._broken and (manager := pool._executor_manager_thread):
        manager.join(_SECONDS_TO_END)
        if manager.is_alive():
            # Early releases of Python 3.11 wait for ever to send a large task to the dead.
            pool._call_queue._reader.close()
        pool.shutdown()


def pool_like(pool: Any) -> ProcessPoolExecutor:
    # Python 3.10 has no such limit.
    most_tasks = getattr(pool, "_max_tasks_per_child", None)
    return ProcessPoolExecutor(pool._max_workers, pool._mp_context, pool._initializer,
                               pool._initargs,
                               **({"max_tasks_per_child": most_tasks} if most_tasks else {}))

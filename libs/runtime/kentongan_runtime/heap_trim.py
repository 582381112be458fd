"""Keeps a process's resident memory near what it uses."""

import asyncio
import ctypes

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8
_MAPPED_BYTES = 1_000_000  # a larger block goes back as soon as it is freed. glibc would raise this to 32 MB
_TRIM_SECONDS = 5


async def give_back_freed_memory() -> None:
    """Return freed memory to the system every few seconds.

    By default glibc gives threads heaps of their own, and each would keep the room of its largest picture.
    """
    libc = ctypes.CDLL(None)
    if hasattr(libc, "malloc_trim"):
        libc.mallopt(_M_ARENA_MAX, 1)
        libc.mallopt(_M_MMAP_THRESHOLD, _MAPPED_BYTES)
        while True:
            await asyncio.sleep(_TRIM_SECONDS)
            await asyncio.to_thread(libc.malloc_trim, 0)

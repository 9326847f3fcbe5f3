"""Where compiled kernels are kept."""

from pathlib import Path

from vrpbench.storage import cache_folder

from .sources import source_hash


def compiled_folder(source: Path) -> Path:
    """numba's cache misses edits to a callee in another file, so the folder's name covers them."""
    return cache_folder("compiled") / source_hash(source)

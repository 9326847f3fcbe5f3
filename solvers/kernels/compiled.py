"""How kernels are compiled."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Self, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import UserProvidedCacheLocator
from numpy.typing import NDArray

from vrpbench.running.compiling import compiled_folder

F = TypeVar("F", bound=Callable[..., Any])
Array = NDArray[Any]
Fields = Any  # a numpy record, which a kernel can change in place

# Without numba's runtime nothing can be allocated, and no array's references are counted.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Locator(UserProvidedCacheLocator):  # type: ignore[misc]
    """numba's own folders are named after the source's path, so installations could not share."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._folder = compiled_folder(Path(file)) / function.__module__

    def get_cache_path(self) -> str:
        return str(self._folder)

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self:
        return cls(function, file)


def entry(function: F) -> F:
    """A kernel that Python calls. It is kept on disk with everything that it calls."""
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}._Locator"
    try:
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual


def kernel(function: F) -> F:
    """For other kernels only: leaving out the wrapper for Python halves the time to compile."""
    # Unless it is stated, `forceinline` is taken over from the first caller.
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=False, **_OPTIONS)(function))


def inline(function: F) -> F:
    """A helper of a hot loop. LLVM inlines it, which compiles far faster than numba's own way."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def fields(**values: float) -> Fields:
    """A record of named numbers: floats stay floats, and the rest become integers."""
    layout = _layout(tuple(values), tuple(map(type, values.values())))
    return np.array([tuple(values.values())], dtype=layout)[0]


@cache
def _layout(names: tuple[str, ...], kinds: tuple[type, ...]) -> np.dtype[Any]:
    formats = ["f8" if issubclass(kind, float) else "i8" for kind in kinds]
    return np.dtype(list(zip(names, formats, strict=True)), align=True)

"""numpy, imported when it is first used. That takes longer than all the rest of a small source job."""

from __future__ import annotations

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["is_numpy_loaded", "np"]


class _Numpy:
    def __getattr__(self, name: str) -> Any:
        setattr(self, name, member := getattr(import_module("numpy"), name))
        return member


if TYPE_CHECKING:
    import numpy as np
else:
    np = _Numpy()


def is_numpy_loaded() -> bool:
    return "numpy" in sys.modules

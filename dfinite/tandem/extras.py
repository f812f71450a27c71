"""Optional dependencies, imported when they are first needed."""

from importlib import import_module
from typing import Any

from dfinite.errors import InputError


def import_extra(module: str, extra: str) -> Any:
    """The module, or an error that names the extra which installs it."""
    try:
        return import_module(module)
    except ModuleNotFoundError:
        package = module.partition(".")[0]
        raise InputError(f"this needs {package}: pip install 'dfinite[{extra}]'") from None

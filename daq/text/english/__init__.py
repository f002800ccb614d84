"""The English for each of `daq`'s message codes, gathered from a module for each area."""

import pkgutil
from importlib import import_module

ENGLISH: dict[str, str | tuple[str, str]] = {
    code: template
    for area in pkgutil.iter_modules(__path__)
    for code, template in import_module(f"{__name__}.{area.name}").ENGLISH.items()
}

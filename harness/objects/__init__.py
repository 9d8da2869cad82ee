"""Families, patterns, statistics, maps and known sequences: pure mathematics, with no I/O.

Importing this package registers everything in it, so a new module needs no entry anywhere else.
"""

from importlib import import_module
from pkgutil import walk_packages

for _module in walk_packages(__path__, f"{__name__}."):
    import_module(_module.name)

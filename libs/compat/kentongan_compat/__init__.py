"""Keeps the old name of every module, class and function that has moved or been renamed.

A package that has such names imports this one in its `__init__.py`. `old_names.py` is the table.
"""

import sys

from kentongan_compat.importer import OldNameFinder

sys.meta_path.insert(0, OldNameFinder())

"""Changes to the tables of a map or a bench file, by dotted key."""

import copy
import functools
import operator

GONE = object()


def changed(tables, changes):
    """The same tables, changed in place. A value of GONE takes the key out."""
    for dotted, value in changes.items():
        *path, last = dotted.split(".")
        table = functools.reduce(operator.getitem, path, tables)
        if value is GONE:
            del table[last]
        else:
            table[last] = copy.deepcopy(value)
    return tables

"""The solver's inner loops. They run as plain Python, or compiled by numba (see `engine`).

So they take only flat arrays and numbers, do not recurse, and allocate only with the two functions
below. Numba's cache watches only a kernel's own file: a kernel may call just the private functions
in that file, and after a change here, the other files must be touched.
"""

from typing import Any

FALSE, TRUE = 0, 1
# On functions; from a monotone or any function to its minimal sets; and on families.
AND, OR, XOR, MINIMAL, MINIMAL_OF_ANY, EXCEPT, WITHOUT_SUPERSETS = range(1, 8)
# A node's kind is one of these, AND, OR or XOR, or for a vote, minus the votes that it needs.
LEAF, NOT, NEVER, ALWAYS = 0, 8, 9, 10
LAST_VARIABLE = 2**31 - 1  # that of FALSE and TRUE
# Hash multipliers. Only bits 32 and up of their sum are used, where 64-bit overflow does no harm.
MIX_A, MIX_B, MIX_C = 0x1E3779B97F4A7C15, 0x3F58476D1CE4E5B9, 0x14D049BB133111EB


def integers(size: int) -> Any:
    """Zeros: a list here, and an array once compiled."""
    return [0] * size


def floats(size: int) -> Any:
    return [0.0] * size

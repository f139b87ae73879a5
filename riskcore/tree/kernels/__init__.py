"""The solver's inner loops. They run as plain Python, or compiled by numba (see `engine`).

So they take only numbers, flat arrays and named tuples of those, do not recurse, and allocate only
through `arrays`. Numba's cache watches only a kernel's own file: a kernel may call just the private
functions in that file, which must be touched after a change to anything that it imports.
"""

FALSE, TRUE = 0, 1
# A node's kind is one of these, or for a vote, minus the votes that it needs.
LEAF, AND, OR, XOR, NOT, NEVER, ALWAYS = 0, 1, 2, 3, 8, 9, 10
# Hash multipliers. Only bits 32 and up of their sum are used, where 64-bit overflow does no harm.
MIX_A, MIX_B, MIX_C = 0x1E3779B97F4A7C15, 0x3F58476D1CE4E5B9, 0x14D049BB133111EB

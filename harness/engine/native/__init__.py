"""Compiles a statistic on words from its checked tree to machine code.

The machine code works in 64-bit integers and small fixed buffers. On any word where that could differ
from the interpreter (overflow, division by zero, an index out of range, a long loop) it gives no value,
and the interpreter is asked. So the two agree by construction, errors included.
"""

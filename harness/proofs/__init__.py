"""Proofs for all n. `search/` finds a certificate and may guess as it likes. Only `checker/` is trusted.

Take the inversion sequences that avoid 021, and the prefix 0 1 0 0. The next letter is one of 0, ..., 4.
The prefix has begun the pattern: after its 0, a fall between positive letters is forbidden. That is a
*threat*. It treats 1, 2, 3 and 4 alike, so they make one *cell*, whose size is a counter k, here 4:

    cells: {0}, {k letters}, {those to come}        threat: a fall within the last two cells

That is a *shape* (`objects/succession/`). Appending 0 gives the same shape with k + 1. Appending a letter
with j letters of its cell above it bans those below it, and leaves that shape with j + 2. No new shape comes,
so with the label a for it (`search/labels.py`, `checker/rules.py`) the *rule* is

    a(k) -> a(k + 1), a(2), ..., a(k + 1)

The kernel method gives the series of a(k) (`search/kernel.py`), and the checker substitutes it into the rule
(`checker/solutions.py`). A claim is read as differences of such series and of closed forms
(`checker/reader.py`), and `checker/verdict.py` shows each to be 0.
"""

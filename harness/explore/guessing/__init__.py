"""Guesses a formula for a sequence or a triangle. The first terms fix it, and the rest confirm it.

Nearly every kind says that some known sequences, each times a polynomial, add up to 0. `fitting` finds the
lowest such degree modulo a prime, and lifts that one relation to the integers. `recurrences`, `equations` and
`triangles` choose the sequences and confirm the relation exactly, `closed` writes closed forms, and `kinds`
tries them in turn.
"""

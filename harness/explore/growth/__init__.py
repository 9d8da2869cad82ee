"""Fits a(n) ~ C * n!**factorial * rate**n * n**exponent.

`ratios` extrapolates the ratios of the terms, `approximants` gives a second opinion, `exact` takes what an
equation says, and `fit` keeps the digits that they agree on.
"""

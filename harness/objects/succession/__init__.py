"""Succession rules and grammars that hold for all n.

`proofs` works an example through, and `merge` counts by them.
"""

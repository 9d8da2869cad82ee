"""Expressions: text -> checked tree -> exact value. Only a tree that passed the checks is ever run."""

"""Bijections, each with an inverse that is computed directly, never by search."""

"""Finding conjectures: Wilf classes, matching statistics, formulas and known sequences."""

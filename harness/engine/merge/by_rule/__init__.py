"""`merge` by a succession rule of `objects/succession`, as a circuit in which each range of children is a running sum."""

"""Pictures of objects: as SVG, as TikZ, and in characters."""

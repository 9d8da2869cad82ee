"""From results to reports, and to a comparison with a baseline."""

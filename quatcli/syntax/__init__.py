"""Text to a syntax tree. `reader` is the way in."""

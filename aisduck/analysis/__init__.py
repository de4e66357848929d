"""Questions put to a built file: summaries, explanations, trials of methods, interpolation."""

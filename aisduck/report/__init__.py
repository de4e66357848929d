"""The report: one HTML file with a map, the counts and the figures."""

"""From named columns to reports, whatever kind of file they came in."""

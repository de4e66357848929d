"""How aisduck puts things to its user, in a terminal or in Python."""

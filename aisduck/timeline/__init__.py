"""The best account of where each ship was: one judge of all its reports, then its periods."""

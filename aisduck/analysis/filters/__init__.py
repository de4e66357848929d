"""The filters that `plot`, `report` and `export` share."""

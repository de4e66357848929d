"""Tracks, points, stops and voyages as files for GIS tools and spreadsheets."""

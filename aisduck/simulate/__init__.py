"""Seeded synthetic AIS traffic, for trying aisduck out and for benchmarks."""

from aisduck.simulate.writer import Simulation, simulate

__all__ = ["Simulation", "simulate"]

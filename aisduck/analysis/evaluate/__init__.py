"""Scores the methods on faults planted in a copy of the user's own reports."""

from aisduck.analysis.evaluate.trial import Evaluation, Score, evaluate

__all__ = ["Evaluation", "Score", "evaluate"]

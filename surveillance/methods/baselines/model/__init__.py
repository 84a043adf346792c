"""The `model` baseline: trend, season and dispersion learnt from each series' own past."""

from surveillance.methods.baselines.model.forms import ModelOptions, model, model_history

__all__ = ["ModelOptions", "model", "model_history"]

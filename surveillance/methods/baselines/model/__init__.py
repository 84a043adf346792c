"""The `model` baseline: trend, season and dispersion learnt from each series' own past."""

from surveillance.methods.baselines.model.forms import BASELINE, ModelOptions, model, model_history

__all__ = ["BASELINE", "ModelOptions", "model", "model_history"]

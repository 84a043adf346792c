"""The improved Farrington method (Noufaily et al. 2013), with the answers of R's surveillance."""

from surveillance.methods.detectors.farrington.detector import DETECTOR

__all__ = ["DETECTOR"]

"""Probability distributions, all with the methods of `base.Distribution`."""

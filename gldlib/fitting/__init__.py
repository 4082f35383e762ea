"""Fitting: one root finder, one short file per method, and `fit` to choose among the answers."""

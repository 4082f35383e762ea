"""Data: checking samples, histograms, sample statistics and the bundled data sets."""

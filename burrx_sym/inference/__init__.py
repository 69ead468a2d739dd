"""What data say about a lifetime: likelihoods, fits and studies of estimators."""

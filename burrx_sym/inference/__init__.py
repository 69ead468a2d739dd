"""Life data, likelihoods, estimators and simulation studies."""

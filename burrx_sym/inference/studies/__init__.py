"""Estimators of stress-strength reliability, and studies of how estimators do."""

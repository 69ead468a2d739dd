"""Mathematics that knows nothing of reliability: integration over evaluation over the rest."""

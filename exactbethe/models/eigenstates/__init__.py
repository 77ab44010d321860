"""From a certified level to its state: what all models share."""

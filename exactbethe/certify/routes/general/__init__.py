"""The general route, for any model that has an operator B."""

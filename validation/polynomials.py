"""mpmath's root finder, whose order of coefficients differs between versions 1.3 and 1.4."""

from inspect import signature

from mpmath import mp


def zeros(rising, **options):
    """The zeros of Σ rising[k] z^k."""
    if "asc" in signature(mp.polyroots).parameters:
        return mp.polyroots(rising, asc=True, **options)
    return mp.polyroots(rising[::-1], **options)

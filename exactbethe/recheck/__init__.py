"""A second proof of a result file, in Python integers and mpmath's intervals.

Nothing here imports FLINT or another part of exactbethe. Only long chains and large matrices load
NumPy. docs/verify.md lists the modules in reading order; `document.recheck` is the way in.
"""

"""The Heisenberg chain."""

from exactbethe.models.xxz.model import XXZ as XXZ

MODEL = XXZ

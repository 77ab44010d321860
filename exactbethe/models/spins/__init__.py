"""Inhomogeneous chains of any spins."""

from exactbethe.models.spins.model import Spins as Spins

MODEL = Spins

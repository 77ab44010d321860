"""The Bose-Hubbard dimer."""

from exactbethe.models.dimer.model import Dimer as Dimer

MODEL = Dimer

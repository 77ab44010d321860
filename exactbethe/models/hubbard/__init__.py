"""The Hubbard chain."""

from exactbethe.models.hubbard.model import Hubbard as Hubbard

MODEL = Hubbard

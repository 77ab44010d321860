"""Spinless fermions that repel or attract their neighbours."""

from exactbethe.models.t_v.model import TV as TV

MODEL = TV

"""The Tavis-Cummings model."""

from exactbethe.models.tavis_cummings.model import TavisCummings as TavisCummings

MODEL = TavisCummings

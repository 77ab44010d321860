"""Richardson's pairing model."""

from exactbethe.models.richardson.model import Richardson as Richardson

MODEL = Richardson

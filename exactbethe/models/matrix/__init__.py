"""Any driven Hermitian matrix."""

from exactbethe.models.matrix.model import Matrix as Matrix

MODEL = Matrix

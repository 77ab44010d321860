"""No part of a QuSpin operator is left out."""

import numpy as np
import pytest
from quspin.operators import hamiltonian, quantum_operator

from exactbethe.adapters import Context, door
from exactbethe.errors import InputError

X = np.array([[0.0, 1], [1, 0]])


def test_a_driven_operator_is_no_constant_matrix():
    with pytest.raises(InputError, match="must be constant here"):
        door.matrix_of(hamiltonian([X], [[X, np.cos, []]]), Context())


def test_every_parameter_needs_a_value():
    with pytest.raises(InputError, match="needs h;"):
        door.matrix_of(quantum_operator({"J": [X], "h": [X]}), Context({"J": 1}))

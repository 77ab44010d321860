"""Richardson's model: 1/g − Σ_i 1/(2ε_i − e_n) − Σ_{j≠n} 2/(e_n − e_j) = 0."""

from flint import acb

from exactbethe.arithmetic.balls import Vector
from exactbethe.models.base import Values
from exactbethe.models.chains.family import ChainFamily
from exactbethe.models.richardson.model import Richardson


def _inverse_square(value: acb) -> acb:
    return 1 / (value * value)


class PairingFamily(ChainFamily):
    main_parameter = "g"

    def __init__(self, model: Richardson, values: Values) -> None:
        self.model, self.values = model, values

    def own_slope(self, root: acb) -> acb:
        return -sum((_inverse_square(pole - root) for pole in self.poles()), acb(0))

    def pair_slope(self, gap: acb) -> acb:
        return 2 * _inverse_square(gap)

    def drifts(self, roots: Vector) -> dict[str, Vector]:
        drifts = {"g": [-_inverse_square(self.values["g"].ball())] * len(roots)}
        for name, pole in zip(self.model.level_names, self.poles()):
            drifts[name] = [2 * _inverse_square(pole - root) for root in roots]
        return drifts

    def poles(self) -> Vector:
        return [acb(2 * self.values[name].real_ball()) for name in self.model.level_names]

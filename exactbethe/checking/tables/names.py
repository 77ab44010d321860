"""What a column's name means, in any letter case and with any decoration."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from exactbethe.models.base import Model

Part = Literal["", "re", "im"]

_DECORATION = re.compile(r"[\s_\-.:=#%\"'‘’“”`$\\<>⟨⟩{}()\[\]\u200b\ufeff]+")
_UNIT = re.compile(r"\s*(?:\([^()]*\)|\[[^\[\]]*\])\s*$")
# Without its decoration, u1 -> 0.5 would be the name u105.
_WITH_VALUE = re.compile(r"(?:->|[→=:])\s*[-+(]*[0-9.]|[0-9]\.|[0-9]\s+-?[0-9]")
_ALIASES = {"time": "t", "times": "t", "tlist": "t", "energies": "energy", "e": "energy"}
_ALIASES |= {"eigenvalue": "energy", "eigenvalues": "energy"}
_SITE_NAME = re.compile(r"[#%\s<⟨$]*[a-z][a-z0-9_\s,^()\[\]{}]*[>⟩$]*")
_POPULATION = re.compile(r"population([0-9]{1,9})")
_AMPLITUDE = re.compile(r"(re|im|real|imag)?amplitude([0-9]{1,9})(re|im|real|imag)?")
_STATE_ROLE = re.compile(r"amplitudes|propagator|amplitude_[0-9]+(_re|_im)?")
_ROOT = re.compile(r"(?:(?:bethe)?roots?|rapidit(?:y|ies)|lambda|λ)[0-9]*|z[0-9]*|u[0-9]+")
# E1 may be a level or a pair energy, but only the second has parts.
_ROOT_OF_PART = re.compile(rf"{_ROOT.pattern}|u|e?[0-9]+|")
_PARTS: dict[str, Part] = {"real": "re", "imag": "im", "re": "re", "im": "im"}


class Meaning(NamedTuple):
    """`role` is t, an observable, population_K, populations, roots, or a part of a state.

    The real and imaginary `part` of one root share a `label`.
    """

    role: str
    part: Part = ""
    label: str = ""

    @property
    def is_of_state(self) -> bool:
        """amplitudes, propagator, amplitude_K, amplitude_K_re or amplitude_K_im."""
        return bool(_STATE_ROLE.fullmatch(self.role))


def bare(name: str) -> str:
    return _DECORATION.sub("", unicodedata.normalize("NFKC", name).casefold())


def part_named(name: str) -> Part:
    """The part that a name such as x1_re or Im k stands for, whatever it is a part of."""
    words = re.findall(r"[^\W\d_]+", name.casefold())
    return next((_PARTS[word] for word in words if word in _PARTS), "")


@dataclass(frozen=True)
class Vocabulary:
    """The columns that one model can be asked about."""

    observables: Sequence[str]
    """Names, in which I and J may stand for sites, as in `szsz_I_J`, if `has_sites`."""
    has_sites: bool = False

    @staticmethod
    def of(model: "Model") -> "Vocabulary":
        names = model.observable_names()
        return Vocabulary(names, has_sites=not all(map(model.has_observable, names)))

    @property
    def names(self) -> list[str]:
        return ["t", *self.observables, "population_K", "roots"]

    def meaning(self, name: str) -> Meaning | None:
        if len(name) > 200 or re.fullmatch(r"[-+−(\s]*[0-9.].*[0-9.*]im\)?", name):
            return None
        if self.has_sites and (found := self._by_sites(name)):
            return found
        if _WITH_VALUE.search(stem := _UNIT.sub("", name)):
            return None
        stem = bare(stem)
        if stem in _PARTS and (whole := self._meaning(bare(name).removeprefix(stem))):
            return self._meaning(bare(name)) if whole.role == "roots" else None  # Not Re(E).
        return self._meaning(bare(name)) or self._meaning(stem)

    def _by_sites(self, name: str) -> Meaning | None:
        """sz_3, Sz[3] or ⟨Sz_0 Sz_1⟩. A bare n1 is more often a quantum number."""
        text = unicodedata.normalize("NFKC", name).casefold().strip()
        if not _SITE_NAME.fullmatch(text) or re.fullmatch("n[0-9]+", text):
            return None
        stem, sites = "".join(re.findall("[a-z]", text)), re.findall("[0-9]+", text)
        is_known = sites and "_".join([stem, *"IJK"[: len(sites)]]) in self.observables
        return Meaning("_".join([stem, *(str(int(k)) for k in sites)])) if is_known else None

    def _meaning(self, word: str) -> Meaning | None:
        word = _ALIASES.get(word, word)
        for role in ("t", "populations", "amplitudes", "propagator", *self.observables):
            if word == bare(role) and not (self.has_sites and role.endswith(("_I", "_J"))):
                return Meaning(role)
        if numbered := _POPULATION.fullmatch(word):
            return Meaning(f"population_{int(numbered[1])}")
        if numbered := _AMPLITUDE.fullmatch(word):
            affix = numbered[1] or numbered[3]
            return Meaning(f"amplitude_{int(numbered[2])}" + (f"_{_PARTS[affix]}" if affix else ""))
        if _ROOT.fullmatch(word):
            return Meaning("roots")
        for affix, part in _PARTS.items():
            for label in (word.removeprefix(affix), word.removesuffix(affix)):
                if label != word and _ROOT_OF_PART.fullmatch(label):
                    return Meaning("roots", part, label)
        return None

    def knows_any(self, names: Sequence[str]) -> bool:
        return any(map(self.meaning, names))

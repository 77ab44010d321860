"""Finds the modules that a release's pickles name, where they have since moved."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# A package stands for its modules too. A model's folder gives its class under the old name itself.
_MOVED = {
    "exactbethe.certify.checking": "exactbethe.checking",
    "exactbethe.studies.sweep": "exactbethe.sweeping",
    "exactbethe.models.lax_model": "exactbethe.models.lax.model",
    "exactbethe.models.lax_symbols": "exactbethe.models.symbols",
    "exactbethe.models.spins_families": "exactbethe.models.spins.families",
    "exactbethe.api.checking": "exactbethe.checking.running",
    "exactbethe.api.studying": "exactbethe.studies.running",
}


class _Forwarder:
    """A finder and its loader. It makes an empty module that hands every name on."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        for old, new in _MOVED.items():
            if name == old or name.startswith(f"{old}."):
                home = import_module(new + name.removeprefix(old))
                return ModuleSpec(name, self, loader_state=home, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        home = module.__spec__.loader_state
        vars(module)["__getattr__"] = lambda name: getattr(home, name)


def install() -> None:
    sys.meta_path.append(_Forwarder())

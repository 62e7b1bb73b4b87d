"""Constrained optimization of expensive simulations, without derivatives.

In this process:

    scipy.optimize.minimize(fun, x0, method=sextant.sqpdfo)
    sextant.minimize(fun, x0, batch=8, executor=pool, checkpoint="run.json")
    sextant.least_squares(residuals, x0)
    sextant.scatter(fun, x, {0: {"normal": "2%"}}, constraints=limits)
    sextant.Optimizer(x0)    # ask and tell
    sextant.BoxModel(sextant.sample(bounds, 40), results, bounds).effects()

As a campaign, with a store and with workers here or on a cluster:

    sextant.run("wing.toml", workers=4)
    sextant.Client("sextant-data").submit("wing.toml")
"""
import importlib
import pkgutil
from typing import TYPE_CHECKING

# The code that protoc generates for the API is the package sextant.v1, in a folder of the user's.
__path__ = pkgutil.extend_path(__path__, __name__)

__all__ = ["BoxModel", "Campaign", "CampaignError", "Client", "Design", "InvalidCampaign",
           "Optimizer", "__version__", "least_squares", "minimize", "run", "sample", "scatter",
           "sqpdfo"]

if TYPE_CHECKING:
    from ._core import version as __version__
    from ._explore import BoxModel, sample
    from ._minimize import least_squares, minimize, scatter, sqpdfo
    from ._optimizer import Optimizer
    from ._programs import CampaignError, InvalidCampaign
    from ._service import Campaign, Client, Design, run
else:
    def __getattr__(name: str) -> object:
        # Each simulation and each command imports this package, and SciPy takes long to import.
        # Nor do they need the compiled module.
        if name == "__version__":
            return importlib.import_module("._core", __name__).version
        for module in ("._programs", "._service", "._optimizer", "._minimize", "._explore"):
            if name in __all__ and name in vars(found := importlib.import_module(module, __name__)):
                return globals().setdefault(name, getattr(found, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__

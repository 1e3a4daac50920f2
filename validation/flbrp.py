"""FLR's FLBRP 2.5.9.9051: deterministic reference points of Sinclair's cod in 1990-95."""

from fishsim import Scenario
from fishsim.analysis.equilibrium.curves import equilibrium
from fishsim.analysis.msy.reference_points import reference_points

from .comparison import Comparison
from .sinclair import A, B, cod_stock

NOTES = [
    "FLBRP was given the printed Ricker fit, and so is fishsim here.",
    "FLBRP ends its searches for F up to 3e-6 from the value that 50-digit arithmetic gives, so "
    "its figures are held to a relative 1e-4.",
    "FLBRP always has a plus group. For the case without one it was given an extra age that is "
    "unfished, immature and weightless.",
]

# By point: F, then the catch (kt), recruits (millions) and SSB (kt) at equilibrium there.
CASES = {
    "flbrp_cod_equilibrium": {
        "unfished": (0.0, 0.0, 58.6758, 612.74),
        "fmsy": (0.1885436, 35.81042, 84.2138, 274.9993),
        "f01": (0.1081886, 31.84326, 80.90015, 382.6035),
        "fspr": (0.1998242, 35.75843, 83.93373, 262.9496),
        "fcrash": (0.7895019,),
        "fmax": (0.2239527,),
    },
    "flbrp_cod_equilibrium_no_plus_group": {
        "unfished": (0.0, 0.0, 77.41493, 427.9144),
        "fmsy": (0.2327049, 30.65379, 80.07288, 206.6945),
        "f01": (0.2069725, 30.45633, 81.7902, 224.3747),
        "fspr": (0.5039157, 19.65259, 47.11261, 78.12489),
        "fcrash": (0.7890865,),
        "fmax": (0.9452696,),
    },
}
_QUANTITIES = {
    "f": "{}",
    "yield": "Catch at {} (kt)",
    "recruits": "Recruits at {} (millions)",
    "ssb": "SSB at {} (kt)",
}
_RELATIVE = 1e-4


def compare() -> list[Comparison]:
    rows = []
    for case, theirs in CASES.items():
        stock = cod_stock(plus_group=not case.endswith("no_plus_group"))
        scenario = Scenario(stock, recruitment={"model": "ricker", "alpha": A, "k": 1 / B})
        points = reference_points(scenario)
        for name, values in theirs.items():
            label = points.label(name) if name in points.values else "F = 0"
            ours = equilibrium(scenario, points.values.get(name, 0.0)).iloc[0]
            rows += [
                Comparison(case, figure.format(label), value, ours[column], _RELATIVE * value)
                for (column, figure), value in zip(_QUANTITIES.items(), values, strict=False)
                if value
            ]
    return rows

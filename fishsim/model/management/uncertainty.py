"""What managers do not know, and what the fleet does not do as told."""

from ...common.settings import Choice, Flag, Number, Section

_RHO = (0, 0.999)
_BIAS = (-0.99, 10)


class Uncertainty(Section):
    prefix = "uncertainty"

    assessment_sd = Number(
        0.0,
        "Assessment error",
        "Managers see the true stock times a lognormal error. This is the standard deviation of "
        "its yearly innovation, on the log scale.",
        bounds=(0, 3),
    )
    assessment_rho = Number(
        0.0,
        "Its autocorrelation",
        "How much of one year's assessment error carries into the next.",
        bounds=_RHO,
    )
    assessment_bias = Number(
        0.0, "Assessment bias", "0.1 makes the stock look 10% larger than it is.", bounds=_BIAS
    )
    assessment_affects = Choice(
        "Assessment error affects",
        "An advised F becomes a TAC by way of the assessed stock, so an overestimate raises the "
        "real F. eqsim leaves that to the advice error and misjudges only the trigger.",
        {"tac": "The rule and the TAC", "rule": "The rule alone, as in eqsim"},
    )
    advice_sd = Number(
        0.0,
        "Advice error",
        "A lognormal error on the advised F, or on the catch from a share of biomass. This is the "
        "standard deviation of its yearly innovation; ICES customarily takes 0.212. A catch that "
        "is fixed beforehand has no advice error.",
        bounds=(0, 3),
    )
    advice_rho = Number(
        0.0,
        "Its autocorrelation",
        "How much of one year's advice error carries into the next; ICES customarily takes 0.423.",
        bounds=_RHO,
    )
    advice_bias = Number(
        0.0, "Advice bias", "0.1 makes the advice 10% higher than the rule means.", bounds=_BIAS
    )
    implementation_sd = Number(
        0.0,
        "Implementation error",
        "The catch is the TAC times a lognormal error with this standard deviation, new each year.",
        bounds=(0, 3),
    )
    overshoot = Number(0.0, "Overshoot", "0.1 makes the catch 10% more than the TAC.", bounds=_BIAS)
    start_cv = Number(
        0.0,
        "CV of starting numbers",
        "Each future starts from its own numbers at age, lognormal around the assessed ones with "
        "this coefficient of variation (CV).",
        bounds=(0, 3),
        when={"start_replicates": (False,)},
    )
    start_correlation = Number(
        0.0,
        "Their correlation across ages",
        "At 0 the errors of the ages partly cancel; at 1 the whole stock is off by one factor.",
        bounds=(0, 1),
        when={"start_replicates": (False,)},
    )
    start_replicates = Flag(
        False,
        "Start from the stock's replicates",
        "The futures take the assessment's own replicates of the starting numbers in turn.",
    )

    @property
    def has_start_error(self) -> bool:
        return bool(self.start_replicates or self.start_cv)

    @property
    def has_assessment_error(self) -> bool:
        return bool(self.assessment_sd or self.assessment_bias)

    @property
    def has_advice_error(self) -> bool:
        return bool(self.advice_sd or self.advice_bias)

    @property
    def has_implementation_error(self) -> bool:
        return bool(self.implementation_sd or self.overshoot)

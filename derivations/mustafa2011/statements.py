"""What the paper says in prose about its designs and its example."""

from functools import partial

from burrx_sym import Statement

from . import comparisons, existence, quotations

DESIGN_STATEMENTS = [
    Statement(
        "switch-readings",
        "The formulas describe a switch with the constant failure rate β",
        check=comparisons.switch_readings,
        note="The paper does not say when the switch starts to age, or for how long it is needed. "
        "The two readings give the same lifetime for a single exponential type, but not for a "
        "mixture.",
    ),
    Statement(
        "gains-positive",
        "Each of the four methods raises the MTTF",
        check=comparisons.gains_are_positive,
    ),
]

TABLE_4_SOURCE = Statement(
    "table-4-rounding",
    "Table 4 follows from (5.5) with the rounded MTTFs of Table 1",
    check=quotations.mean_factors_from_table_1,
    origin="ours",
)

_QUOTED = {
    "hot": ("6.9585", "9.0103", "0.5503", "0.7211", "0.7723"),
    "imperfect": ("6.9585", "9.8453", "0.4690", "0.6494", "0.7068"),
    "cold": ("6.9585", "11.7753", "0.3540", "0.5304", "0.5909"),
}

DISCUSSION = [
    Statement(
        "mttf-order",
        "In the example, the MTTF rises in the order original, hot, imperfect, cold",
        check=comparisons.mean_lives_rise,
    ),
    Statement(
        "fractile-order",
        "In the example, the fractiles rise in the same order",
        check=comparisons.fractiles_rise,
        draw=comparisons.draw_reliabilities,
        note="The paper has no figures; this one is ours.",
    ),
    *(
        Statement(
            f"quoted-{spare}",
            f"The {spare} design at α = 0.1, and the reductions that match it",
            check=partial(quotations.survival, spare, *numbers),
        )
        for spare, numbers in _QUOTED.items()
    ),
    Statement(
        "na-cells",
        "Where Table 3 has NA, no reduction matches the spare",
        check=existence.na_cells_have_no_factor,
    ),
    Statement(
        "factors-exist",
        "Where Table 3 has a number, a reduction matches the spare",
        check=existence.printed_factors_exist,
        follows_from="table-3",
        note="This is the wrong cell of Table 3. A negative factor would make a failure rate "
        "negative.",
    ),
    Statement(
        "quoted-mean",
        "The reductions that match the MTTF of the hot design",
        check=partial(quotations.mean, "hot", "0.4128", "0.5990", "0.6654"),
    ),
    Statement(
        "factor-range",
        "An equivalence factor lies between 0 and 1",
        check=existence.factors_are_reductions,
    ),
]

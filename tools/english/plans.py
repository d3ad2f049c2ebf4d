"""The two models' sizes and training.

A calibration is the logistic regression of a phrase's being right on its log odds, on MASC's
development sentences.
"""

from msgspec.structs import replace

from pcfg_tool.training.latent.plan import TRUSTING, Design, Plan

ENCODER = "FacebookAI/roberta-base"
LARGE = Plan(
    rounds=5,
    grammars=2,
    networks=3,
    design=Design(384, 192, 2, 256, epochs=10, dropout=0.25, rate=2e-3, batch=600),
    effort=2,
    blend=replace(TRUSTING, calibration=(0.36, 0.32)),
    least_named=30,
    least_row=0.05,
    foreign_share=0.25,
)
BUNDLED = Plan(
    rounds=5,
    grammars=1,
    networks=1,
    design=Design(128, 192, 2, 256, epochs=9, dropout=0.12, rate=3e-3, batch=1500),
    blend=replace(
        TRUSTING,
        prior_power=0.6,
        tag_margin=5.0,
        marginal_power=1.5,
        least_span=4e-3,
        calibration=(0.37, -0.27),
    ),
    fast_design=Design(32, 64, 1, 96, epochs=5, dropout=0.03, rate=8e-3, batch=1000),
    least_named=5,
    least_count=5,
    least_row=0.5,
)

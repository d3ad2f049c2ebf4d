"""The sizes of the two models and of their training, chosen to take two hours on two cores."""

from msgspec.structs import replace

from pcfg_tool.training.neural.learner import Design
from pcfg_tool.training.span.plan import TRUSTING, Plan

ENCODER = "FacebookAI/roberta-base"
TUNING_EPOCHS = 6
SHARD, SHARDS = 2_000, 104  # sentences of the text in a shard, and the shards that are labelled
COUNTED = 120_000  # sentences of the text whose words `generative` counts
_GUM_HABITS = (0.25,)

LARGE = Plan(
    rounds=4,
    grammars=1,
    networks=2,
    design=Design(
        embedding=384, state=192, layers=2, hidden=256, epochs=4, dropout=0.2, rate=2e-3, batch=800
    ),
    blend=TRUSTING,
    least_named=50,
    least_count=2,
    least_row=0.1,
    habits=_GUM_HABITS,
)
BUNDLED = Plan(
    rounds=5,
    grammars=1,
    networks=1,
    design=Design(
        embedding=128, state=160, layers=2, hidden=256, epochs=12, dropout=0.07, rate=3e-3
    )._replace(batch=2000, parts=2, decay=0.05),
    blend=replace(TRUSTING, prior_power=0.6, tag_margin=4.0, marginal_power=1.5, least_span=0.012),
    fast_design=Design(
        embedding=32, state=64, layers=1, hidden=96, epochs=6, dropout=0.02, rate=6e-3, batch=1500
    ),
    least_named=8,
    least_count=8,
    least_row=0.9,
    habits=_GUM_HABITS,
)

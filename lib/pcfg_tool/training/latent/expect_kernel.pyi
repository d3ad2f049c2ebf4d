from pcfg_tool.training.latent.treebank import Array

NOISES: int

class Expectation:
    def __init__(
        self,
        nodes: Array,
        active: Array,
        rules: Array,
        masks: Array,
        sizes: Array,
        bounds: Array,
        table: Array,
    ) -> None: ...
    def add_sums(
        self, noise: Array, faint: float, shares: Array | None = None, losses: Array | None = None
    ) -> None: ...

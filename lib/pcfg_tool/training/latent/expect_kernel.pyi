from pcfg_tool.neural.arrays import Array

NOISES: int

class Expectation:
    def __init__(
        self, rules: Array, masks: Array, sizes: Array, bounds: Array, table: Array
    ) -> None: ...
    def add_sums(
        self,
        nodes: Array,
        active: Array,
        noise: Array,
        faint: float,
        shares: Array | None = None,
        losses: Array | None = None,
    ) -> None: ...

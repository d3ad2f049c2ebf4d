from pcfg_tool.neural.arrays import Array
from pcfg_tool.training.latent.treebank import TagWords

def smooth_rules(array: Array, size: int, smoothing: float, rare_pull: float) -> None: ...
def smooth_words(
    array: Array, size: int, words: TagWords, class_pull: float, word_pull: float, floor: float
) -> None: ...

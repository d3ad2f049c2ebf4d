"""Small English words that tell where a sentence begins, and where it cannot end."""

# Capitalised, these begin a sentence far more often than they continue a name.
_OPENERS = """
    a about according after all also although among an and another any are as at because before
    besides both but by can could despite did do does during each earlier even every few finally for
    from further had has have he her here his how however i if in indeed instead is it its just last
    later let like many meanwhile more moreover most much my neither nevertheless no none nor not
    now of on once one only or other others our perhaps please several she should since so some
    sometimes still such thanks that the their then there therefore these they this those though
    thus to today under unless until was we were what when where whether which while who why with
    without would yes yesterday yet you your
"""
# A line that ends in one of these goes on.
_UNFINISHED = """
    a an and as at because between but by for from his if in into is its my nor of on or our than
    that the their to was were whose with your , ; & - – — -- / ( [ “ ‘
"""
# After a name and its exclamation mark, these carry the sentence on.
_CONTINUING = "and at by for from had has in is of on or said to was which will with"
_SAYING = """
    added answered asked asks called cried demanded exclaimed muttered replied said says screamed
    shouted whispered wondered yelled
"""
OPENERS, UNFINISHED, CONTINUING, SAYING = (
    frozenset(words.split()) for words in (_OPENERS, _UNFINISHED, _CONTINUING, _SAYING)
)


def is_opener(word: str) -> bool:
    """Whether this is a capitalised word that all but always begins a sentence."""
    return word.istitle() and (word.lower() in OPENERS or word in ("Mr", "Mrs", "Ms"))

"""Groups of Penn labels, and the closed classes of English words that those do not tell apart."""


def group(members: str) -> frozenset[str]:
    """A set, written with spaces."""
    return frozenset(members.split())


_KEYWORDS: set[str] = set()


def words(members: str) -> frozenset[str]:
    """A set of words in lower case, written with spaces. Rules can tell only these words apart."""
    _KEYWORDS.update(members.split())
    return group(members)


def keyword(word: str) -> str:
    """A word as the lists spell it if one has it, with or without a full stop; else ''."""
    lower = word.lower().replace("’", "'")
    return lower if lower.rstrip(".") in _KEYWORDS else ""


PUNCTUATION = group(", . : `` '' -LRB- -RRB- HYPH NFP")
CONJUNCTIONS = group("CC CONJP")
VERBS = group("VB VBD VBG VBN VBP VBZ MD AUX AUXG V")  # V is a verb in any form
NOUNS = group("NN NNS NNP NNPS")
ADJECTIVES = group("JJ JJR JJS ADJP WHADJP")
ADVERBS = group("RB RBR RBS WRB ADVP WHADVP")
DETERMINERS = group("DT PDT WDT")
NOUN_PHRASES = group("NP NX NML NAC WHNP")
PREPOSITION_PHRASES = group("PP WHPP")
CLAUSES = group("S SBAR SBARQ SINV SQ VP RRC")
ADVERBIAL_FUNCTIONS = group("ADV TMP LOC DIR MNR PRP EXT VOC")

BE = words("be am is are was were been being 's 'm 're ai s m re")
GET = words("get gets got gotten getting")
HAVE_OR_DO = words("have has had having 've 'd do does did")
TIMES = words(
    """today yesterday tomorrow tonight morning afternoon evening night day week weekend month
    year time times monday tuesday wednesday thursday friday saturday sunday"""
)
# After "by", these say how or how much, and not who.
MEANS = words("% percent means way hand chance accident default mistake mail email phone bus train")
# Common nouns that end a name and head it, as in "Baker Street".
NAME_HEADS = words(
    """street road avenue square park hall house center centre station airport bridge church temple
    city town county district state island river lake bay valley beach mountain hill
    university college school institute museum library hospital hotel company group party club
    association department court council bank inc corp co ltd act day war award prize
    news magazine press academy kingdom republic castle mosque cemetery sea ocean farm festival"""
)
TITLES = words(
    """mr mrs ms miss dr prof professor sir lady lord president senator governor king queen prince
    princess pope saint general captain judge justice secretary minister uncle aunt"""
)
INDEFINITE_PRONOUNS = words(
    """something someone somebody anything anyone anybody everything everyone everybody
    nothing noone nobody"""
)
NEGATIONS = words("not n't")
PERCENT = words("%")
BY = words("by")
# Before a word of TIMES, these point to a time.
POINTERS = words("last next this that every each one all")
# These open a clause that is no argument.
ADVERBIAL_OPENERS = words("when whenever which once")
# Adverbs that can be all that a copula says of its subject.
PLACES = words("here there where how home away back out over up down in off on around together")
COMPLEMENTISERS = words("that whether")
FIXED_PAIRS = frozenset(
    tuple(pair.split())
    for pair in (
        "such as", "because of", "due to", "according to", "instead of", "rather than", "prior to",
        "as well", "well as", "so that", "in order", "as if", "as though", "as to", "as for",
        "as of", "more than", "less than", "up to", "kind of", "sort of", "of course", "each other",
        "one another", "in case",
    )
)  # fmt: skip
_KEYWORDS.update(*FIXED_PAIRS)

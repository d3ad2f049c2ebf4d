from pcfg_tool.memo import Memo


def test_a_value_is_worked_out_once_until_the_memo_is_full():
    asked = []
    memo = Memo(lambda key: asked.append(key) or key.upper(), most=2)
    assert [memo[key] for key in "ababca"] == list("ABABCA")
    assert asked == list("abca") and len(memo) == 2

from hypothesis import given
from hypothesis import strategies as st

from pyasr._base.timeline import Timeline
from pyasr._output import Interval

SPANS = st.tuples(st.integers(0, 20), st.integers(1, 9)).map(lambda own: Interval(own[0], sum(own), ""))


@given(st.lists(SPANS, max_size=12), SPANS)
def test_it_finds_what_a_look_at_each_would(spans, asked):
    line, every = Timeline(spans), sorted(spans)
    assert line.overlapping(asked) == [each for each in every if each.start < asked.end and asked.start < each.end]
    assert line.inside(asked) == [each for each in every if 2 * asked.start <= each.start + each.end < 2 * asked.end]
    assert line.around(asked) == [each for each in every if 2 * each.start <= asked.start + asked.end < 2 * each.end]

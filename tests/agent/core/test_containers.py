"""The compiled containers and domains against Python's own."""

import random

import numpy as np
import pytest

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import INFINITY
from mpi_discsp.agent.core.containers import Heap, IntMap
from mpi_discsp.agent.core.domains import Domains
from mpi_discsp.agent.core.traces import Increments, Trace
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.view import Share


def test_a_vec_grows_like_a_list():
    rng, vec, plain = random.Random(0), Vec(), []
    for _ in range(300):
        item, count = rng.randint(-(2**62), 2**62), rng.randint(0, 40)
        vec.push_array(np.array([item, *range(count)]))
        vec.grow_to(vec.size + count, 7)
        vec.drop_front(count // 2)
        plain = [*plain, item, *range(count), *[7] * count][count // 2 :]
    assert vec.to_array().tolist() == plain


@pytest.mark.parametrize("size", [0, 1, 24, 25, 100, 384, 385])
@pytest.mark.parametrize("spread", [2, 2**50])
def test_a_vec_sorts(size, spread):
    items, vec = np.random.default_rng(size).integers(-spread, spread, size), Vec()
    vec.load(items)
    vec.sort()
    assert vec.to_array().tolist() == sorted(items)


def test_a_map_is_a_dict():
    rng, table, plain = random.Random(0), IntMap(), {}
    keys = [k * stride for k in range(-300, 300) for stride in (1, 2**32)]
    for value in range(2000):
        key, other = rng.choices(keys, k=2)
        table.put(key, value)
        plain[key] = value
        assert (table.get(other), table.size) == (plain.get(other, -1), len(plain))


def test_a_heap_offers_the_smallest_item_of_greatest_priority():
    rng, heap, plain = random.Random(0), Heap(20), {}
    for step in range(3000):
        if step == 1000:
            heap.widen(60)
            heap.scale(0.5)
            plain = {item: priority / 2 for item, priority in plain.items()}
        item = rng.randrange(heap.capacity)
        if rng.random() < 0.6:
            plain[item] = rng.randint(0, 9)
            heap.put(item, plain[item])
        else:
            plain.pop(item, None)
            heap.remove(item)
        assert (heap.size, heap.has(item)) == (len(plain), item in plain)
        if plain:
            top = min(plain, key=lambda item: (-plain[item], item))
            assert (heap.top(), heap.top_priority()) == (top, plain[top])


def test_domains_are_searched_without_listing_their_values():
    rng, builder = random.Random(0), ProblemBuilder()
    lists = [sorted(rng.sample(range(-8, 9), rng.randint(1, 14))) for _ in range(40)]
    for x, values in enumerate(lists):
        builder.variable(f"x{x}", Domain.of(values), "a")
    domains = Domains(Share.whole(builder.build()))
    for x, values in enumerate(lists):
        assert [domains.value_at(x, i) for i in range(domains.size(x))] == values
        assert (domains.low(x), domains.high(x)) == (values[0], values[-1])
        for probe in range(-10, 11):
            assert domains.ceiling(x, probe) == min(
                (v for v in values if v >= probe), default=INFINITY
            )
            assert domains.floor(x, probe) == max(
                (v for v in values if v <= probe), default=-INFINITY
            )
            assert domains.index_of(x, probe) == (values.index(probe) if probe in values else -1)


def test_a_full_trace_keeps_evenly_spaced_rows():
    trace = Trace(10)
    for time in range(1, 101):
        trace.record(time, -time, 0, 0)
    assert trace.stride == 16
    assert trace.rows().tolist() == [[time, -time, 0, 0] for time in range(16, 101, 16)]


def test_thinned_increments_lose_no_weight():
    increments = Increments(12)
    for step in range(1, 100):
        increments.add(step, step % 3)
        increments.thin()
    _, constraints, amounts = increments.rows().T
    assert len(amounts) <= 12
    assert np.bincount(constraints, amounts).tolist() == [33, 33, 33]

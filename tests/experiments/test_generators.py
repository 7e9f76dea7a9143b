"""Each generator keeps what its parameters promise."""

from collections import Counter
from graphlib import TopologicalSorter
from itertools import combinations, product

import numpy as np
import pytest

from mpi_discsp.cli.main import main
from mpi_discsp.errors import InputError
from mpi_discsp.experiments.generators import GENERATORS
from mpi_discsp.experiments.generators.coloring import Coloring
from mpi_discsp.experiments.generators.krfp import Krfp
from mpi_discsp.experiments.generators.pairs import draw_pairs, pair_count
from mpi_discsp.experiments.generators.random_binary import RandomBinary
from mpi_discsp.formats.reading import read_problem
from mpi_discsp.model.constraints import Kind


def links(problem):
    return [pair for c in problem.constraints for pair in combinations(sorted(c.scope), 2)]


def content(problem):
    return [(c.kind, c.scope, list(c.parameters())) for c in problem.constraints]


def solvable(problem):
    constraints, partial = list(problem.constraints), [()]
    for variable in range(problem.size):
        due = [c for c in constraints if max(c.scope) == variable]
        longer = ((*values, value) for values in partial for value in problem.domain(variable))
        partial = [values for values in longer if all(c.holds(values) for c in due)]
    return bool(partial)


def steps_apart(x, y, size):
    return min((x - y) % size, (y - x) % size)


@pytest.mark.parametrize("family", GENERATORS.values())
def test_the_seed_decides_the_problem(family):
    first, again, other = (content(family().generate(seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_drawing_more_pairs_than_exist_gives_each_once():
    for size, reach in product(range(1, 10), range(1, 11)):
        near = [p for p in combinations(range(size), 2) if steps_apart(*p, size) <= reach]
        drawn = draw_pairs(np.random.default_rng(0), size, 100, reach).tolist()
        assert sorted(map(tuple, drawn)) == near
        assert pair_count(size, reach) == len(near)


def test_every_pair_is_equally_likely():
    random = np.random.default_rng(0)
    seen = Counter(tuple(p) for _ in range(4000) for p in draw_pairs(random, 12, 3, 12).tolist())
    expected = 4000 * 3 / 66
    assert len(seen) == 66
    assert all(abs(count - expected) < 4 * expected**0.5 for count in seen.values())


@pytest.mark.parametrize("connectivity", [1.92, 4, 11, 18, 22, 24])
@pytest.mark.parametrize("shares", [(0.25, 0.1), (0, 1), (1, 0), (0, 0)])
def test_a_schedule_is_connected_and_meets_its_connectivity(connectivity, shares):
    family = Krfp(connectivity=connectivity, precedence_share=shares[0], discrete_share=shares[1])
    for seed in range(3):
        pairs = links(family.generate(seed))
        assert len(pairs) == len(set(pairs)) == round(25 * connectivity / 2)
        reached = {0}
        for _ in range(25):
            reached |= {task for pair in pairs if reached & set(pair) for task in pair}
        assert len(reached) == 25


@pytest.mark.parametrize("reach", [1, 2])
@pytest.mark.parametrize(("private_share", "public"), [(0, 5), (0.4, 3), (1, 1)])
def test_links_keep_to_the_reach_and_spare_the_private_tasks(reach, private_share, public):
    shape = {"reach": reach, "private_share": private_share}
    pairs = [(x, y) for x, y in combinations(range(25), 2) if y // 5 - x // 5 <= reach]
    allowed = {(x, y) for x, y in pairs if x // 5 == y // 5 or max(x % 5, y % 5) < public}
    assert set(links(Krfp(connectivity=len(allowed) / 12.5, **shape).generate(0))) == allowed
    tree = links(Krfp(connectivity=1.92, **shape).generate(1))
    assert set(tree) <= allowed and len({task for pair in tree for task in pair}) == 25


def test_a_flaw_makes_a_schedule_unsolvable_and_changes_nothing_else():
    shape = {"tasks": 5, "agents": 2, "connectivity": 4, "horizon": 10, "max_duration": 2}
    for seed in range(3):
        plain, flawed = (Krfp(**shape, deadline_share=0, flaw=n).generate(seed) for n in (None, 2))
        assert content(flawed)[:-2] == content(plain)
        assert solvable(plain) and not solvable(flawed)


def test_a_schedule_has_all_the_papers_items():
    problem = Krfp(connectivity=18).generate(0)
    kinds = {Kind.DIFFERENCE, Kind.DISJUNCTION, Kind.CUMULATIVE, Kind.LINEAR}
    assert set(problem.constraints.kinds.tolist()) == kinds
    assert np.bincount(problem.owner).tolist() == [5] * 5
    order = TopologicalSorter()
    for index in problem.schedule.precedences:
        order.add(*problem.constraints[index].scope)
    assert len(list(order.static_order())) == 25


@pytest.mark.parametrize("colors", [2, 3, 4])
@pytest.mark.parametrize("locality", [None, 6])
def test_a_planted_graph_is_solvable_until_it_has_a_flaw(colors, locality):
    for seed in range(3):
        shape = {"vertices": 10, "edges": 24, "colors": colors, "locality": locality}
        assert solvable(Coloring(**shape, planted=True).generate(seed))
        flawed = Coloring(**shape, planted=True, flaw=True).generate(seed)
        assert len(set(links(flawed))) == len(flawed.constraints) == 24
        assert not solvable(flawed)


def test_the_flaw_alone_is_unsolvable_and_holds_no_telltale_clique():
    problem = Coloring(vertices=7, edges=16, colors=4, flaw=True).generate(0)
    edges = set(links(problem))
    assert not solvable(problem)
    assert not any(edges >= set(combinations(five, 2)) for five in combinations(range(7), 5))


def test_locality_bounds_every_edge():
    pairs = links(Coloring(vertices=500, connectivity=6, locality=8, flaw=True).generate(0))
    assert len(set(pairs)) == 1500
    assert max(steps_apart(*pair, 500) for pair in pairs) == 8


def test_density_and_tightness_are_exact():
    problem = RandomBinary(variables=10, values=4, density=0.4, tightness=0.25).generate(0)
    assert len(set(links(problem))) == len(problem.constraints) == 18
    for table in problem.constraints:
        pairs = (dict(zip(table.scope, p, strict=True)) for p in product(range(4), repeat=2))
        assert sum(not table.holds(values) for values in pairs) == 4


def test_a_planted_solution_survives_the_tightest_tables():
    shape = {"variables": 6, "values": 3, "density": 1, "tightness": 8 / 9}
    assert all(solvable(RandomBinary(**shape, planted=True).generate(s)) for s in range(10))
    assert not solvable(RandomBinary(**shape).generate(0))


@pytest.mark.parametrize(
    ("family", "parameters", "complaint"),
    [
        (Krfp, {"connectivity": 25}, "cannot have connectivity"),
        (Krfp, {"connectivity": 1}, "cannot have connectivity"),
        (Krfp, {"connectivity": float("nan")}, "cannot be nan"),
        (Krfp, {"tasks": True}, "whole number"),
        (Krfp, {"agents": 26}, "more agents"),
        (Krfp, {"private_share": 0.8}, "at most 4.8"),
        (Krfp, {"flaw": 3, "precedence_share": 1, "discrete_share": 0}, "no machine"),
        (Krfp, {"horizon": 4}, "longer than the horizon"),
        (Krfp, {"discrete_share": 0.9}, "more than 1"),
        (Coloring, {"edges": 5, "connectivity": 2}, "both"),
        (Coloring, {"vertices": 4, "edges": 7}, "room for 6"),
        (Coloring, {"vertices": 4, "edges": 5, "colors": 2, "planted": True}, "room for 4"),
        (Coloring, {"flaw": True, "locality": 3}, "does not fit"),
        (RandomBinary, {"tightness": 1, "planted": True}, "planted"),
        (RandomBinary, {"variables": 10**6}, "rows"),
    ],
)
def test_impossible_parameters_are_refused(family, parameters, complaint):
    with pytest.raises(InputError, match=complaint):
        family(**parameters).generate(0)


@pytest.mark.parametrize(
    ("family", "ending"), [("krfp", "toml"), ("krfp", "h5"), ("coloring", "col"), ("random", "xml")]
)
def test_the_command_writes_the_generators_problem(tmp_path, family, ending):
    words = ["generate", family, "--seed", "3", "-o", path := str(tmp_path / f"p.{ending}")]
    assert main(words) == 0
    assert sorted(links(read_problem([path]))) == sorted(links(GENERATORS[family]().generate(3)))
    assert main(words) == 2
    assert main([*words, "--force"]) == 0

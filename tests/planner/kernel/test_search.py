from random import Random

import pytest

from atc_desktop.model.settings import Settings
from atc_desktop.planner.kernel.records import Counts, Node, OpenNode, table
from atc_desktop.planner.kernel.routes.cost import cost_of, is_better
from atc_desktop.planner.kernel.search.open_list import pop, push
from atc_desktop.planner.tables.problem import weights_of


def test_cost_weighs_delay_against_separation_as_in_equation_5():
    assert cost_of(weights_of(Settings(weight=0.25)), 60, 10) == pytest.approx(
        0.75 * 60 / 300 + 0.25 * 5 / 10
    )


def test_of_equal_costs_less_delay_is_better_and_then_fewer_waypoints():
    assert is_better(0.1, 9, 3, 0.2, 1, 1)
    assert is_better(0.1, 1, 3, 0.1, 9, 1)
    assert is_better(0.1, 1, 1, 0.1, 1, 3)
    assert not is_better(0.1, 1, 1, 0.1, 1, 1)


def test_the_open_list_gives_nodes_back_best_first():
    random, nodes, heap, (counts,) = Random(0), table(Node, 60), table(OpenNode, 61), table(Counts, 1)
    for index, node in enumerate(nodes):
        node.cost, node.delay_s, node.depth = (random.randrange(3) for _ in range(3))
        push(heap, nodes, counts, index)
    popped = nodes[[pop(heap, nodes, counts) for _ in nodes]][["cost", "delay_s", "depth"]].tolist()
    assert popped == sorted(nodes[["cost", "delay_s", "depth"]].tolist())

"""Picks the 5 characters of Les Miserables from whom a rumour spreads furthest. The network is Knuth's."""

import networkx as nx

import drmax
from drmax.objectives import Influence

graph = nx.les_miserables_graph()

result = drmax.select(Influence(graph, probability=0.1, scenarios=500, seed=1), 5)
print(result)

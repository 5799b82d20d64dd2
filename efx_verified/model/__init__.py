"""Instances, valuations and hypergraphs. Inside the package, agents and goods are indices."""

"""Gradients and Jacobians: on the shared graph, and free of coordinates."""

"""Terms to and from FLINT and SymPy, node by node. Each library loads on first use."""

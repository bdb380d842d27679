"""Terms to one-line text, 2-D text, LaTeX and MathML."""

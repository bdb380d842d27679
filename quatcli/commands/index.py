"""Which module declares which names. A test holds this to the declarations."""

MODULES = {
    "quaternions": """qmake Quater qadd qsmult qmult qinv qconj qnorm vadd vsmult vprod vscal vnorm
        qreal qvect qabs vtriple vrotate &* &x qunit vunit qexp qlog qpow qsqrt
        quatern real imagI imagJ imagK""",
    "transformations": """qeval expand qtrans qtrans/double_cross_prod qtrans/elim_scal
        qtrans/side_relations relations""",
    "identities": "qequal qnormal qsimplify",
    "declarations": "declare orthonormal components",
    "packages": "with unwith",
    "equations": "qsolve vsolve",
    "rotations": "rot2quat quat2rot quat2mat mat2quat makerot rotate",
    "derivatives": "diff qdiff vdiff D D[]",
    "elementary": """sqrt exp ln log log[] log10 sin cos tan cot sec csc sinh cosh tanh coth sech
        csch arcsin arccos arctan arccot arcsinh arccosh arctanh abs signum factorial""",
    "simplification": "evalf evalf[] normal simplify",
    "expressions": "op nops type evalb subs eval lhs rhs",
    "matrices": "Matrix matrix",
    "text": "print lprint latex printf sprintf cat ERROR WARNING",
    "interface": "interface help example kernelopts",
    "files": "read save transcript history",
    "tables": "table",
}

# The module that defines each package.
PACKAGES: dict[str, str] = {"tait": "tait"}

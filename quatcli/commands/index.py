"""Which module declares which names. A test holds this to the declarations."""

MODULES = {
    "quaternions": """qmake Quater qadd qsmult qmult qinv qconj qnorm vadd vsmult vprod vscal vnorm
        qsub vsub qreal qvect qabs vtriple vrotate &* &x qunit vunit qexp qlog qpow qsqrt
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
    "text": "print lprint latex printf sprintf cat ERROR WARNING traperror",
    "interface": "interface help example kernelopts",
    "files": "read save transcript history",
    "tables": "table indices entries copy",
    "iteration": "seq add mul",
    "mapping": "map map[] map2 zip ~ ~[] select remove selectremove andmap ormap",
    "lists": "member numelems sort subsop Reverse Flatten",
    "conversions": """convert convert/list convert/set convert/multiset convert/+ convert/*
        convert/string convert/name convert/symbol convert/rational convert/float convert/radians
        convert/base Float convert/degrees convert/exp convert/trig""",
    "names": "evaln assign assigned unassign alias",
    "inspection": "exports has hastype indets length whattype",
    "functional": "unapply apply @ @@ + - * / ^ = <> < <= > >= union intersect minus if ifelse",
    "assumptions": "assume additionally assuming is about",
    "modular": "mod modp mods &^",
    "strings": "parse substring searchtext SearchText nprintf",
    "machine": "time time[] rand randomize",
}

# The module that defines each package.
PACKAGES: dict[str, str] = {"tait": "tait", "ListTools": "lists"}

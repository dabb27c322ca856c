// Stands in for Scotch in the statically linked executable. MUMPS refers to it for one of its orderings, which we
// never choose, and Debian has no archive of it. Should MUMPS call it all the same, it is told of a failure: the
// local solve ends without a point, and no bound depends on that.

#define FAILING(name) \
  int name(void) { return 1; }

FAILING(SCOTCH_graphBuild)
FAILING(SCOTCH_graphExit)
FAILING(SCOTCH_graphInit)
FAILING(SCOTCH_graphOrder)
FAILING(SCOTCH_stratExit)
FAILING(SCOTCH_stratInit)
FAILING(esmumps)
FAILING(esmumpsv)

// These serve MUMPS's low-rank factorisation, which Ipopt cannot switch on.
FAILING(scotchfgraphbuild_)
FAILING(scotchfgraphexit_)
FAILING(scotchfgraphinit_)
FAILING(scotchfgraphpart_)
FAILING(scotchfstratexit_)
FAILING(scotchfstratinit_)

// CHOLMOD's three steps on one matrix, for native.py to time. Method 0 is simplicial, and 1 is supernodal.
#include <suitesparse/cholmod.h>

static cholmod_common common;
static cholmod_sparse A;
static cholmod_dense b, *x, *y, *e;
static cholmod_factor *factors[2];

// The arrays stay the caller's. A has both halves, of which CHOLMOD prefers the upper.
void load(int n, int *starts, int *rows, double *values, double *side) {
  if (A.nrow == 0) cholmod_start(&common);
  A = (cholmod_sparse){.nrow = n, .ncol = n, .nzmax = starts[n], .p = starts, .i = rows, .x = values, .stype = 1,
                       .itype = CHOLMOD_INT, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE, .sorted = 1, .packed = 1};
  b = (cholmod_dense){.nrow = n, .ncol = 1, .nzmax = n, .d = n, .x = side, .xtype = CHOLMOD_REAL, .dtype = CHOLMOD_DOUBLE};
}

// With the given order, or without one by AMD. Returns the entries of L.
double analyse(int method, int *order) {
  common.supernodal = method ? CHOLMOD_SUPERNODAL : CHOLMOD_SIMPLICIAL;
  common.nmethods = 1;
  common.method[0].ordering = order ? CHOLMOD_GIVEN : CHOLMOD_AMD;
  cholmod_free_factor(&factors[method], &common);
  factors[method] = cholmod_analyze_p(&A, order, NULL, 0, &common);
  return common.lnz;
}

// Both of these reuse their memory.
void factor(int method) { cholmod_factorize(&A, factors[method], &common); }

double *solve(int method) {
  cholmod_solve2(CHOLMOD_A, factors[method], &b, NULL, &x, NULL, &y, &e, &common);
  return x->x;
}

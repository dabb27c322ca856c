/* Imported functions for the random models: smooth("shape", t...) has derivatives, and blind("shape", t...) none. */
#include <math.h>
#include <string.h>

#include "funcadd.h"

static real blind(arglist* call) {
  const char* shape = call->sa[0];
  double sum = 0, missed = 1, best = 0;
  for (int k = 0; k < call->nr; ++k) {
    sum += call->ra[k];
    missed *= 1 - call->ra[k];
    best = fmax(best, call->ra[k] * (k + 1));
  }
  if (strcmp(shape, "cover") == 0) return 1 - missed;
  if (strcmp(shape, "best") == 0) return best;
  return strcmp(shape, "log") == 0 ? log(0.5 + sum) : fmin(1, sum);
}

static real smooth(arglist* call) {
  const char* shape = call->sa[0];
  const double value = blind(call);
  for (int k = 0; call->derivs && k < call->nr; ++k) {
    double others = 1;
    for (int j = 0; j < call->nr; ++j) others *= j == k ? 1 : 1 - call->ra[j];
    call->derivs[k] = strcmp(shape, "cover") == 0 ? others : strcmp(shape, "log") == 0 ? exp(-value) : value < 1;
  }
  return value;
}

void funcadd(AmplExports* ae) {
  addfunc("smooth", smooth, FUNCADD_STRING_ARGS, -2, 0);
  addfunc("blind", blind, FUNCADD_STRING_ARGS, -2, 0);
}

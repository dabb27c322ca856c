/* Imported functions as users write them. peaks("flaw", x, y) is 3x + 2y - 4xy, with the flaw that is named. */
#include <stdlib.h>
#include <string.h>

#include "funcadd.h"

static real peaks(arglist* call) {
  static int calls = 0;
  AmplExports* ae = call->AE;
  const char* flaw = call->sa[0];
  const double x = call->ra[0], y = call->ra[1];
  ++calls;
  if (call->derivs && strcmp(flaw, "no derivatives") != 0) {
    call->derivs[0] = 3 - 4 * y;
    call->derivs[1] = strcmp(flaw, "wrong derivative") == 0 ? 2 - 3.99 * x : 2 - 4 * x;
  }
  if (strcmp(flaw, "fails") == 0 || (strcmp(flaw, "fails later") == 0 && calls > 10)) {
    call->Errmsg = ae->Tempmem(call->TMI, 40);
    strcpy(call->Errmsg, "row 7 of the data is ragged");
  }
  if (strcmp(flaw, "declines derivatives") == 0) call->Errmsg = "'not implemented";
  if (strcmp(flaw, "exits") == 0 && calls > 10) exit(0);
  const double drift = strcmp(flaw, "noisy") == 0 ? 1e-6 * calls : strcmp(flaw, "drifts") == 0 && calls > 7 ? 0.5 : 0;
  return 3 * x + 2 * y - 4 * x * y + drift;
}

/* The number of bytes in its string. */
static real length(arglist* call) { return (real)strlen(call->sa[0]); }

void funcadd(AmplExports* ae) {
  addfunc("peaks", peaks, FUNCADD_STRING_ARGS, 3, 0);
  addfunc("for_ampl_only", length, FUNCADD_OUTPUT_ARGS, 1, 0);
  addrand("random", length, 0, FUNCADD_REAL_VALUED, 1, 0);
  addfunc("length", length, FUNCADD_STRING_ARGS, -2, 0);
}

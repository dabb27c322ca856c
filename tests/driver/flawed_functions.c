/* Imported functions as users write them. peaks("flaw", x, y) is 3x + 2y - 4xy, with the flaw that is named. */
#include <math.h>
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
  const double drift = strcmp(flaw, "noisy") == 0 ? 1e-6 * calls : strcmp(flaw, "drifts") == 0 && calls > 8 ? 0.5 : 0;
  return 3 * x + 2 * y - 4 * x * y + drift;
}

/* A line, with the error that is named. It is 1.7 x + 1000, so that its values have few digits to spare. */
static double line_at(const char* error, double x) {
  const double value = 1.7 * x + 1000;
  if (strcmp(error, "single") == 0) return (float)value;
  if (strcmp(error, "single inside") == 0) return (float)(value / 3) * 3.0;
  if (strcmp(error, "rounded") == 0) return (double)(long)(value * 100) / 100;
  if (strcmp(error, "rough") == 0) return value + 1e-3 * sin(1e9 * x);
  if (strcmp(error, "tens") == 0) return (double)(long)(value / 10) * 10;
  if (strcmp(error, "differences") == 0) return value - 0.1 * x * x; /* which are exact on a line */
  return value;
}

static real line(arglist* call) {
  const char* error = call->sa[0];
  const double x = call->ra[0];
  double slope = strcmp(error, "factor") == 0 ? 3.4 : 1.7;
  if (strcmp(error, "differences") == 0) slope = (line_at(error, x + 0.1) - line_at(error, x)) / 0.1;
  if (call->derivs) call->derivs[0] = slope;
  return line_at(error, x);
}

/* The number of bytes in its string. */
static real length(arglist* call) { return (real)strlen(call->sa[0]); }

void funcadd(AmplExports* ae) {
  addfunc("peaks", peaks, FUNCADD_STRING_ARGS, 3, 0);
  addfunc("drmax_facility_location", peaks, FUNCADD_STRING_ARGS, 3, 0);
  addfunc("line", line, FUNCADD_STRING_ARGS, 2, 0);
  addfunc("for_ampl_only", length, FUNCADD_OUTPUT_ARGS, 1, 0);
  addrand("random", length, 0, FUNCADD_REAL_VALUED, 1, 0);
  addfunc("length", length, FUNCADD_STRING_ARGS, -2, 0);
}

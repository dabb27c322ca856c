#include "solver/base/function.h"

namespace drmax {

double Function::value(Point x) const {
  Vector gradient(x.size());
  return evaluate(x, gradient);
}

void Function::probe(Point base, std::span<Probe> probes) const {
  Vector x(base.begin(), base.end());
  Vector gradient(x.size());
  for (Probe& probe : probes) {
    x[probe.variable] = probe.at;
    probe.value = evaluate(x, gradient);
    probe.slope = gradient[probe.variable];
    x[probe.variable] = base[probe.variable];
  }
}

}  // namespace drmax

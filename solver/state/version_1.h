// A search of format version 1 was saved for the problem as its release saw it: with affine rows written out, and with
// each epigraph variable t, of  t <= F(x)  or  t = F(x),  fixed at 0 and replaced. This is that view, and must not
// change.
#pragma once

#include "solver/base/numbers.h"
#include "solver/expression/graph.h"

namespace drmax {

class Version1View {
 public:
  Version1View(const Problem& given, const Options& options);

  // It keeps the nonlinear rows that were no epigraphs, and then matches no saved search.
  [[nodiscard]] const Problem& problem() const { return problem_; }
  // The point with the values of those variables.
  [[nodiscard]] Vector users_point(Vector x) const;

 private:
  Problem problem_;
  std::vector<std::pair<int, NodeId>> replaced_;
};

}  // namespace drmax

// The forms of terms that have bounds of their own. A new one is a file in this folder, named in the list below.
#pragma once

#include <array>
#include <memory>
#include <unordered_map>

#include "solver/expression/terms/parts.h"
#include "solver/terms/term.h"

namespace drmax {

// What the terms of one objective share.
struct TermContext {
  std::shared_ptr<const Dag> dag;
  Shapes& shapes;
  std::unordered_map<std::int64_t, std::shared_ptr<const Function>> curves;  // by node and sign
  bool has_quadratic = false;
};

// Sets the term's form and returns true, if the part has it.
using Recogniser = bool (*)(TermContext& context, const Part& part, Term& term);

bool recognise_quadratic(TermContext& context, const Part& part, Term& term);
bool recognise_product(TermContext& context, const Part& part, Term& term);

inline constexpr std::array kRecognisers{recognise_quadratic, recognise_product};

}  // namespace drmax

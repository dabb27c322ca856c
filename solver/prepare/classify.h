#pragma once

#include "solver/model/adaptors.h"
#include "solver/model/incumbent.h"

namespace drmax {

// What preparation works with.
struct Input {
  const Problem& problem;
  const Options& options;
  SharedFunction black_box;
  Limits& limits;
  std::function<void(std::string_view)> note;
};

// Gives the model its function, in terms, and establishes its class: by proof if the formula allows one, and otherwise
// by sampling, after a reflection if that helps. A sampled function is watched from then on. `best` gets a first point,
// if one comes up, and is reflected with the model. Throws Halt on a witness against the class.
void classify(Model& model, Solution& best, const Input& input);

}  // namespace drmax

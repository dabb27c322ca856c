#pragma once

#include "solver/prepare/input.h"

namespace drmax {

// Gives the model its function, in terms, and establishes its class: by proof if the formula allows one, and otherwise
// by sampling, after a reflection if that helps. A class that the formula refutes is never sampled into a certificate.
// A sampled function is watched from then on. `best` is reflected with the model. Throws Halt on a witness.
void classify(Model& model, Solution& best, const Input& input);

// The same for sign * body, a part of `model`, as a model of its own in the user's terms. It is enough that each term
// has a class. Messages call it the `subject`.
[[nodiscard]] Model classified(const std::shared_ptr<const Body>& body, double sign, std::string subject,
                               const Model& model, const Plan& options, Limits& limits);

// A term of such a part, as one of the whole: the part's variable k is support[k], reflected if flips[k] is -1.
[[nodiscard]] Term embedded(Term term, std::span<const int> support, Point flips);

}  // namespace drmax

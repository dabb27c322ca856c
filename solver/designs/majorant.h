// Smooth concave functions that lie above a term at the whole points of a box, for Newton's method.
#pragma once

#include "solver/designs/design.h"

namespace drmax {

// x -> constant + slopes . (x - the box's lowest corner), in the term's variables that are not fixed.
struct Plane {
  Sum constant;
  Column slopes;
};

// Its points are steps from the lowest corner too.
class Majorant {
 public:
  virtual ~Majorant() = default;

  // Its tangent at y, or nearly. Whatever the rounding, that is above the term, or else it is not finite.
  virtual Plane touch(const Column& y) = 0;

  // A column of minus its Hessian at the latest y. This may be rough.
  [[nodiscard]] virtual Column bend(int j) const = 0;

  // Of touch(), as BoundResult counts it.
  [[nodiscard]] virtual double work() const = 0;
};

// A box of a term's variables.
struct Cell {
  Box box;
  std::vector<int> free;  // those that are not fixed
};

// A concave term is its own majorant. These serve any, and a design of experiments.
[[nodiscard]] std::unique_ptr<Majorant> tangent_majorant(const Function& f, const Cell& cell);
[[nodiscard]] std::unique_ptr<Majorant> information_majorant(const Design& design, const Cell& cell);

// The factorisation bound, for whole variables. It counts the items that are taken, or for the entropy those
// that are left out. Null where a matrix is too near to singular.
[[nodiscard]] std::unique_ptr<Majorant> factorisation_majorant(const Design& design, const Cell& cell, bool left_out);

}  // namespace drmax

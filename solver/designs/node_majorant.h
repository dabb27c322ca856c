#pragma once

#include "solver/designs/majorant.h"
#include "solver/model/model.h"

namespace drmax {

// The linear part of an objective plus a majorant of each term, in the variables of a finite box that are not fixed.
// Each term must be concave, or a design.
class NodeMajorant final : public Majorant {
 public:
  // `guess` is near the relaxed optimum, and tells which majorant suits a design. For `left_out`, see
  // factorisation_majorant(): that one exists only where most of the free items are taken.
  NodeMajorant(const Model& model, const Box& box, Point guess, bool left_out);

  [[nodiscard]] bool exists() const { return exists_; }
  [[nodiscard]] const std::vector<int>& free() const { return free_; }

  Plane touch(const Column& y) override;
  [[nodiscard]] Column bend(int j) const override;
  [[nodiscard]] double work() const override;

 private:
  struct Piece {
    std::unique_ptr<Majorant> majorant;
    std::vector<int> places;  // of its variables among the free ones
  };

  std::vector<int> free_;
  Plane linear_;
  std::vector<Piece> pieces_;
  bool exists_ = false;
};

}  // namespace drmax

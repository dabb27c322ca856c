#include "solver/local/neighbours.h"

namespace drmax {
namespace {

class QuadraticNeighbours final : public Neighbours {
 public:
  QuadraticNeighbours(const QuadraticForm& form, Vector steps)
      : steps_(std::move(steps)), squares_(steps_.size()), products_(steps_.size()), x_(steps_.size()), slopes_(x_) {
    for (const auto& [i, j, value] : form.monomials) {
      if (i == j) squares_[i] = value;
      products_[i].push_back({j, value});
      products_[j].push_back({i, value});
    }
  }

  double move_to(Point x) override {
    for (int i = 0; i < x.size(); ++i) {
      if (x[i] == x_[i]) continue;
      for (const auto& [j, value] : products_[i]) slopes_[j] += value * (x[i] - x_[i]);
      x_[i] = x[i];
    }
    return dot(x_, slopes_) / 2;
  }

  [[nodiscard]] double fall(int out) const override {
    return steps_[out] * (squares_[out] * steps_[out] - slopes_[out]);
  }

  void rises(int out, std::span<double> gains) const override {
    const double first = out == kNone ? 0 : fall(out);
    for (int j = 0; j < gains.size(); ++j) gains[j] = first + steps_[j] * (squares_[j] * steps_[j] + slopes_[j]);
    if (out == kNone) return;
    for (const auto& [j, value] : products_[out]) gains[j] -= value * steps_[out] * steps_[j];
  }

  [[nodiscard]] double work() const override { return 0.03 * static_cast<double>(x_.size()); }

 private:
  Vector steps_;
  Vector squares_;
  std::vector<std::vector<Entry>> products_;  // a square is listed twice
  Vector x_;
  Vector slopes_;
};

}  // namespace

std::unique_ptr<Neighbours> quadratic_neighbours(const QuadraticForm& form, Vector steps) {
  return std::make_unique<QuadraticNeighbours>(form, std::move(steps));
}

}  // namespace drmax

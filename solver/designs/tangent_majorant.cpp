// A concave term of any form. Its Hessian comes from differences of its gradient.
#include "solver/designs/majorant.h"
#include "solver/terms/tangents.h"

namespace drmax {
namespace {

constexpr double kDifference = 1e-4;

class TangentMajorant final : public Majorant {
 public:
  TangentMajorant(const Function& f, Cell cell) : f_(f), cell_(std::move(cell)) {}

  Plane touch(const Column& y) override {
    Vector x = cell_.box.lower;
    for (int k = 0; k < y.size(); ++k) x[cell_.free[k]] += y[k];
    tangent_.emplace(f_, cell_.box, x);
    Plane plane{Sum(tangent_->value), free_part(tangent_->slopes)};
    for (const int i : cell_.free) plane.constant -= tangent_->slopes[i] * (tangent_->at[i] - cell_.box.lower[i]);
    return plane;
  }

  [[nodiscard]] Column bend(int j) const override {
    const int i = cell_.free[j];
    Vector x = tangent_->at;
    const double step = std::copysign(kDifference, cell_.box.middle(i) - x[i]) * std::min(1.0, cell_.box.width(i));
    x[i] += step;
    Vector slopes(x.size());
    f_.evaluate(x, slopes);
    const Column column = (free_part(tangent_->slopes) - free_part(slopes)) / step;
    return column.allFinite() ? column : Column::Zero(column.size());
  }

  [[nodiscard]] double work() const override { return 10.0 * cell_.box.size(); }

 private:
  [[nodiscard]] Column free_part(const Vector& all) const {
    return Column::Map(all.data(), std::ssize(all))(cell_.free);
  }

  const Function& f_;
  Cell cell_;
  std::optional<Tangent> tangent_;
};

}  // namespace

std::unique_ptr<Majorant> tangent_majorant(const Function& f, const Cell& cell) {
  return std::make_unique<TangentMajorant>(f, cell);
}

}  // namespace drmax

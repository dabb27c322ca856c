#include "solver/model/curved_row.h"

namespace drmax {
namespace {

Sum surplus_with(const Row& linear, Point z, double value) {
  Sum sum = activity(linear, z);
  sum += std::isfinite(value) ? value : kNaN;
  return sum -= linear.lower;
}

double violation_of(const Sum& surplus) {
  return std::isfinite(surplus.value()) ? std::max(0.0, -surplus.value() - kLastBits * surplus.magnitude()) : kInfinity;
}

}  // namespace

Vector CurvedRow::in_users_terms(Point own) const {
  Vector x(own.size());
  for (int k = 0; k < x.size(); ++k) x[k] = direction[k] * own[k] + 0.0;
  return x;
}

Box CurvedRow::box_of_body(const Box& box) const {
  Box own = box.select(support());
  own.reflect(direction);
  return own;
}

double CurvedRow::evaluate(Point own, std::span<double> gradient) const {
  const double value = body->evaluate(in_users_terms(own), gradient);
  for (int k = 0; k < gradient.size(); ++k) gradient[k] *= sign * direction[k];
  return sign * value;
}

Sum CurvedRow::surplus(Point z) const { return surplus_with(linear, z, evaluate(select(z, support()), {})); }

double CurvedRow::violation(Point z) const { return violation_of(surplus(z)); }

double CurvedRow::final_violation(Point z) const {
  return violation_of(surplus_with(linear, z, sign * body->final_value(in_users_terms(select(z, support())))));
}

}  // namespace drmax

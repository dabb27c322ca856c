#include "solver/quadratics/node_quadratic.h"

namespace drmax {

Coordinates::Coordinates(const Model& model, const Node& node, const std::vector<bool>& left_out)
    : variables{model.size()}, two_valued{true}, place(model.size()) {
  for (int i = 0; i < model.size(); ++i) {
    if (left_out[i] || node.box.fixed(i)) continue;
    place[i] = size();
    variables.push_back(i);
    const bool binary = model.integer[i] && node.box.spans_one_step(i);
    two_valued.push_back(binary || (!node.at_ends.empty() && node.at_ends[i]));
  }
}

Matrix quadratic_matrix(const Model& model, const Coordinates& coordinates, Point origin, Point step, Point cost,
                        Sum& constant) {
  Matrix c = Matrix::Zero(coordinates.size(), coordinates.size());
  const auto add = [&](int a, int b, double value) {
    constant.involve(value);
    c(a, b) += value / 2;
    c(b, a) += value / 2;
  };
  const std::vector<int>& place = coordinates.place;
  for (int i = 0; i < model.size(); ++i) {
    constant += cost[i] * origin[i];
    add(0, place[i], cost[i] * step[i]);
  }
  const Term& term = model.parts.terms.front();
  for (const auto& [first, second, value] : std::get<QuadraticForm>(term.form).monomials) {
    const int i = term.support[first];
    const int j = term.support[second];
    constant += value * origin[i] * origin[j];
    add(0, place[i], value * step[i] * origin[j]);
    add(0, place[j], value * origin[i] * step[j]);
    add(place[i], place[j], value * step[i] * step[j]);
  }
  return c;
}

}  // namespace drmax

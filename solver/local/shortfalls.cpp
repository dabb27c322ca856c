#include "solver/local/shortfalls.h"

namespace drmax {
namespace {

constexpr double kMissingWithoutValue = 1e12;

}  // namespace

Shortfalls::Shortfalls(const Model& model, Point x) : model_(model), x_(x.begin(), x.end()), uses_(x.size()) {
  for (int k = 0; k < model.curved.size(); ++k) {
    const CurvedRow& row = model.curved[k];
    if (row.terms.empty() && has_sides(row.relaxed)) {  // it was restated as a linear row
      lines_.push_back({activity(row.relaxed, x).value() - row.relaxed.lower});
      for (const auto& [i, value] : row.relaxed.entries) uses_[i].push_back({.row = k, .slope = value});
      continue;
    }
    Line& line = lines_.emplace_back(Line{row.surplus(x).value()});
    if (const Formula* formula = row.body->plain_formula())
      line.formula = std::make_unique<WrittenFormula>(*formula, row.in_users_terms(select(x, row.support())));
    const auto use_of = [&](int i) -> Use& {
      return uses_[i].empty() || uses_[i].back().row != k ? uses_[i].emplace_back(Use{k}) : uses_[i].back();
    };
    for (int place = 0; place < row.support().size(); ++place) use_of(row.support()[place]).place = place;
    for (const auto& [i, value] : row.linear.entries) use_of(i).slope = value;
  }
}

double Shortfalls::missing(int row, double surplus) const {
  return surplus >= -model_.curved[row].tolerance ? 0 : std::fmin(-surplus, kMissingWithoutValue);
}

double Shortfalls::total() const {
  double sum = 0;
  for (int k = 0; k < lines_.size(); ++k) sum += missing(k, lines_[k].surplus);
  return sum;
}

double Shortfalls::surplus_after(const Use& use, int i, double to) {
  const CurvedRow& row = model_.curved[use.row];
  const Line& line = lines_[use.row];
  const double linear = line.surplus + use.slope * (to - x_[i]);
  if (use.place < 0) return linear;
  if (line.formula && std::isfinite(linear))
    return linear + row.sign * line.formula->gain(use.place, row.direction[use.place] * to);
  ++work_;
  const double from = std::exchange(x_[i], to);
  const double surplus = row.surplus(x_).value();
  x_[i] = from;
  return surplus;
}

double Shortfalls::change(int i, double to) {
  double sum = 0;
  work_ += uses_[i].empty() ? 0 : 1;
  for (const Use& use : uses_[i])
    sum += missing(use.row, surplus_after(use, i, to)) - missing(use.row, lines_[use.row].surplus);
  return sum;
}

void Shortfalls::move(int i, double to) {
  for (const Use& use : uses_[i]) {
    Line& line = lines_[use.row];
    line.surplus = surplus_after(use, i, to);
    if (line.formula && use.place >= 0) line.formula->move(use.place, model_.curved[use.row].direction[use.place] * to);
  }
  x_[i] = to;
}

}  // namespace drmax

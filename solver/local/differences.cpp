#include "solver/local/differences.h"

namespace drmax {
namespace {

constexpr int kMostVariablesInOneBlock = 200;
constexpr double kMostPlaces = 2e5;

class NonlinearPart final : public Function {
 public:
  explicit NonlinearPart(const CurvedRow& row) : row_(row) {}
  double evaluate(Point x, std::span<double> gradient) const override { return row_.evaluate(x, gradient); }

 private:
  const CurvedRow& row_;
};

}  // namespace

// False if it costs too much.
bool Differences::add(Term block, int owner) {
  const std::vector<int>& support = block.support;
  if (const auto* form = std::get_if<QuadraticForm>(&block.form)) {
    for (const auto& [first, second, value] : form->monomials) places_.emplace_back(support[second], support[first]);
  } else {
    if (support.size() > kMostVariablesInOneBlock) return false;
    for (int a = 0; a < support.size(); ++a) {
      for (int b = 0; b <= a; ++b) places_.emplace_back(support[a], support[b]);
    }
  }
  owners_.resize(places_.size(), owner);
  blocks_.push_back(std::move(block));
  return static_cast<double>(places_.size()) <= kMostPlaces;
}

std::optional<Differences> Differences::of(const Model& model) {
  if (!model.compiled) return std::nullopt;
  Differences differences;
  const auto adds = [&](const Term& term) { return differences.add(term, -1); };
  Term whole{std::vector<int>(model.size()), model.function};
  std::iota(whole.support.begin(), whole.support.end(), 0);
  const bool as_whole = model.size() <= kMostVariablesInOneBlock && !model.parts.terms.empty();
  if (!(as_whole ? adds(whole) : std::ranges::all_of(model.parts.terms, adds))) return std::nullopt;
  for (int k = 0; k < model.curved.size(); ++k) {
    const CurvedRow& row = model.curved[k];
    if (k > 0 && model.curved[k - 1].number == row.number) continue;  // its two sides are one row to Ipopt
    if (row.body->plain_formula() == nullptr ||
        !differences.add({row.support(), std::make_shared<NonlinearPart>(row)}, k))
      return std::nullopt;
  }
  return differences;
}

Vector Differences::at(Point x, Point steps) const {
  Vector values;
  values.reserve(places_.size());
  for (const Term& block : blocks_) {
    if (const auto* form = std::get_if<QuadraticForm>(&block.form)) {
      for (const auto& [first, second, value] : form->monomials) values.push_back(first == second ? 2 * value : value);
      continue;
    }
    Vector y = select(x, block.support);
    Vector here(y.size());
    Vector there(y.size());
    block.function->evaluate(y, here);
    for (int a = 0; a < y.size(); ++a) {
      const int i = block.support[a];
      y[a] += steps[i];
      if (steps[i] != 0) block.function->evaluate(y, there);
      for (int b = 0; b <= a; ++b) {
        const double entry = (there[b] - here[b]) / (y[a] - x[i]);
        values.push_back(std::isfinite(entry) ? entry : 0);
      }
      y[a] = x[i];
    }
  }
  return values;
}

}  // namespace drmax

#include "solver/local/differences.h"

namespace drmax {
namespace {

constexpr int kMostVariablesInOneBlock = 200;
constexpr double kMostPlaces = 2e5;

}  // namespace

std::optional<Differences> Differences::of(const Model& model) {
  if (!model.compiled) return std::nullopt;
  Differences differences;
  if (model.size() <= kMostVariablesInOneBlock) {
    differences.blocks_ = {Term{std::vector<int>(model.size()), model.function}};
    std::iota(differences.blocks_[0].support.begin(), differences.blocks_[0].support.end(), 0);
  }
  const std::vector<Term>& blocks = differences.blocks_.empty() ? model.parts.terms : differences.blocks_;
  for (const Term& block : blocks) {
    const std::vector<int>& support = block.support;
    if (const auto* form = std::get_if<QuadraticForm>(&block.form)) {
      for (const auto& [first, second, value] : form->monomials)
        differences.places_.emplace_back(support[second], support[first]);
    } else {
      if (support.size() > kMostVariablesInOneBlock) return std::nullopt;
      for (int a = 0; a < support.size(); ++a) {
        for (int b = 0; b <= a; ++b) differences.places_.emplace_back(support[a], support[b]);
      }
    }
    if (static_cast<double>(differences.places_.size()) > kMostPlaces) return std::nullopt;
  }
  if (differences.blocks_.empty()) differences.blocks_ = blocks;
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

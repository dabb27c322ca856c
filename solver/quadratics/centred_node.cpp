#include "solver/quadratics/centred_node.h"

#include "solver/base/generic.h"
#include "solver/lp/dual_bound.h"

namespace drmax {
namespace {

constexpr int kMostSlacks = 100;

// With inequalities, the solution has a far higher rank than without.
int rank_for(int size) { return 4 * static_cast<int>(std::ceil(1.2 * std::sqrt(size))); }

}  // namespace

CentredNode::CentredNode(const Model& model, const Node& node, Coordinates coordinates, Vector duals)
    : model_(model),
      box_(node.box),
      s_(std::move(coordinates)),
      sources_(s_.variables),
      middles_(model.size()),
      radii_(model.size()) {
  for (int i = 0; i < model.size(); ++i) {
    if (model.linear[i]) continue;
    middles_[i] = box_.middle(i);
    radii_[i] = box_.width(i) / 2;
  }
  duals.resize(model.rows.size());
  std::vector<Column> slacks;
  for (int r = 0; r < model.rows.size() && slacks.size() < kMostSlacks; ++r) {
    const Row& row = model.rows[r];
    if (std::ranges::any_of(row.entries,
                            [&](Entry entry) { return model.linear[entry.column] && !box_.fixed(entry.column); }))
      continue;
    duals[r] = 0;
    add_slack(row, 1, model.size() + 1 + 2 * r, slacks);
    add_slack(row, -1, model.size() + 2 + 2 * r, slacks);
  }
  problem_.slacks.resize(s_.size(), std::ssize(slacks));
  for (int w = 0; w < slacks.size(); ++w) problem_.slacks.col(w) = slacks[w];

  const DualBound priced = price_rows({box_, model.parts.linear, model.linear}, list_of(model.rows), std::move(duals));
  problem_.constant += model.parts.constant;
  problem_.constant += priced.value;
  problem_.c = quadratic_matrix(model, s_, middles_, radii_, priced.reduced, problem_.constant);
  problem_.two_valued = s_.two_valued;
}

// Of sign * row <= its side, unless the box implies that.
void CentredNode::add_slack(const Row& row, double sign, int source, std::vector<Column>& slacks) {
  Sum constant(sign > 0 ? row.upper : -row.lower);
  Column slack = Column::Zero(s_.size());
  for (const auto& [i, value] : row.entries) {
    constant -= sign * value * box_.middle(i);
    slack[s_.place[i]] -= sign * value * radii_[i];
  }
  const double reach = slack.lpNorm<1>();
  constant.involve(reach);
  slack[0] = constant.above();
  if (!(slack[0] < reach) || reach == 0) return;
  slacks.push_back(slack.stableNormalized());
  sources_.push_back(source);
}

// A variable that has been fixed at an end is s_0 or its negative.
std::vector<int> CentredNode::renaming(const LowRankStart& start) const {
  std::vector<int> renamed{0};
  for (int k = 1; k < start.sources.size(); ++k) {
    const int source = start.sources[k];
    if (source > model_.size()) {
      const auto own = std::find(sources_.begin() + s_.size(), sources_.end(), source);
      renamed.push_back(own == sources_.end() ? Inequality::kGone : static_cast<int>(own - sources_.begin()));
    } else if (s_.place[source] != 0) {
      renamed.push_back(s_.place[source]);
    } else {
      renamed.push_back(middles_[source] > start.middles[k] ? 0 : ~0);
    }
  }
  return renamed;
}

LowRankRelaxation CentredNode::relaxation(const LowRankStart* start) const {
  Eigen::MatrixXf vectors(start != nullptr ? start->vectors.rows() : rank_for(s_.size()), s_.size());
  for (int k = 0; k < vectors.size(); ++k) vectors(k) = static_cast<float>(generic_share(k) - 0.5);
  vectors.colwise().normalize();
  if (start == nullptr) return {problem_, vectors, {}};
  const std::vector<int> renamed = renaming(*start);
  vectors.col(0) = start->vectors.col(0);
  for (int k = 1; k < start->vectors.cols(); ++k) {
    const int i = start->sources[k];
    if (s_.place[i] == 0) continue;
    const auto share = [&](double length) { return static_cast<float>(std::clamp(length / radii_[i], -1e3, 1e3)); };
    vectors.col(s_.place[i]) =
        share(start->radii[k]) * start->vectors.col(k) + share(start->middles[k] - middles_[i]) * vectors.col(0);
  }
  std::vector<Inequality> kept;
  for (Inequality inequality : start->inequalities) {
    if (inequality.rename(renamed)) kept.push_back(inequality);
  }
  return {problem_, vectors, std::move(kept)};
}

LowRankStart CentredNode::start_from(const LowRankRelaxation& relaxation) const {
  LowRankStart start{sources_, {0}, {1}, relaxation.vectors(), relaxation.tight_inequalities()};
  for (const int i : std::span(s_.variables).subspan(1)) {
    start.middles.push_back(middles_[i]);
    start.radii.push_back(radii_[i]);
  }
  return start;
}

}  // namespace drmax

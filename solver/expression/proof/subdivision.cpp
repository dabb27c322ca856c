#include "solver/expression/proof/subdivision.h"

#include <array>
#include <queue>

#include "solver/expression/algebra/quadratic.h"

namespace drmax {
namespace {

constexpr int kMostCells = 300'000;
constexpr double kShareOfBudget = 0.5;       // so that a hopeless search leaves work for the next
constexpr int kMostCellsAfterWitness = 300;  // to look for a plainer one
constexpr int kMostCuts = 60;                // for each variable
constexpr double kPlainWitness = 4;          // is within this factor of the worst that is possible
constexpr double kJumpWindow = 1e-4;         // the least relative width of a suspect around a jump or a kink
constexpr double kFar = 1e3;                 // where a suspect ends on an unbounded side, in units of its other end
constexpr std::size_t kMostSuspects = 8;

using Cell = std::vector<Interval>;

// The lower triangle of the Hessian of a sum of parts.
class Hessian {
 public:
  Hessian(Property property, Dag& dag, const Box& box, const std::vector<int>& variables,
          const std::vector<const Part*>& parts)
      : property_(property), n_(static_cast<int>(variables.size())), entries_(n_ * n_), cost_(n_ * n_) {
    for (const Part* part : parts) {
      std::vector<int> places;
      std::vector<NodeId> leaves;
      Cell ranges;
      for (int k = 0; k < n_; ++k) {
        if (!std::ranges::binary_search(part->support, variables[k])) continue;
        places.push_back(k);
        leaves.push_back(dag.variable(variables[k]));
        ranges.emplace_back(box.lower[variables[k]], box.upper[variables[k]]);
      }
      const bool helper = property == Property::kConcave ? part->concave : part->submodular;
      summands_.push_back({Jets(dag, box, part->summand.node, leaves, ranges), places, part->summand.weight, helper});
      cost_ += summands_.back().jets.cost();
      nodes_ += summands_.back().jets.size();
    }
  }

  [[nodiscard]] double cost() const { return cost_; }
  [[nodiscard]] double nodes() const { return nodes_; }
  [[nodiscard]] bool continuous() const { return continuous_; }
  // How much the i-th slope of the parts that lack the property can vary in the cell.
  [[nodiscard]] double spread(int i) const { return spreads_[i]; }
  Interval operator()(int i, int j) const { return entries_[i * n_ + j]; }

  void enclose(const Cell& cell) {
    std::ranges::fill(entries_, Interval());
    spreads_.assign(n_, 0);
    continuous_ = true;
    for (auto& [jets, places, weight, helper] : summands_) {
      part_.clear();
      for (const int k : places) part_.push_back(cell[k]);
      const bool continuous = jets.enclose(part_) && std::isfinite(weight);
      continuous_ = continuous_ && (continuous || helper);
      if (!continuous && helper && property_ == Property::kConcave) continue;
      for (int i = 0; i < places.size(); ++i) {
        if (!helper) spreads_[places[i]] += continuous ? (weight * jets.first(i)).width() : kInfinity;
        for (int j = 0; j <= i; ++j) {
          Interval entry = continuous ? weight * jets.second(i, j) : kReals;
          if (helper && (property_ == Property::kSubmodular || i == j))
            entry = {std::min(entry.lo, 0.0), std::min(entry.hi, 0.0)};
          entries_[places[i] * n_ + places[j]] += entry;
        }
      }
    }
  }

  // An entry off the diagonal is its middle plus at most its radius r, and 2 r |x y| <= r x^2 + r y^2.
  [[nodiscard]] bool concave() const {
    std::vector<Monomial> monomials;
    for (int i = 0; i < n_; ++i) {
      Interval square = (*this)(i, i).hi;
      if (!square.bounded()) return false;
      for (int j = 0; j < n_; ++j) {
        const Interval entry = (*this)(std::max(i, j), std::min(i, j));
        if (j == i) continue;
        if (!entry.bounded()) return false;
        square += (entry - cut_point(entry)).magnitude();
        if (j < i) monomials.push_back({j, i, 2 * cut_point(entry)});
      }
      monomials.push_back({i, i, square.hi});
    }
    return surely_concave(std::move(monomials));
  }

 private:
  struct Summand {
    Jets jets;
    std::vector<int> places;
    double weight;
    bool helper;  // has the property
  };

  Property property_;
  int n_;
  std::vector<Summand> summands_;
  std::vector<Interval> entries_;
  Vector spreads_;
  Cell part_;
  double cost_;
  double nodes_ = 0;
  bool continuous_ = false;
};

class Subdivision {
 public:
  Subdivision(Property property, Hessian hessian, Cell whole, Budget& budget)
      : property_(property), hessian_(std::move(hessian)), whole_(std::move(whole)), budget_(budget) {}

  // Takes turns between the kinds of open cells, since those along a kink or a jump never end.
  bool run() {
    if (!budget_.spend(hessian_.nodes()) || !budget_.affords(2 * hessian_.cost())) return false;
    most_cells_ =
        static_cast<int>(std::min<double>(kMostCells, kShareOfBudget * budget_.left() / (3 * hessian_.cost())));
    offer(whole_, 0);
    for (int cells = 0; any_open(); ++cells) {
      if (cells >= most_cells_ || !budget_.affords(3 * hessian_.cost())) return false;
      const Open open = take();
      if (fails_at_middle(open.cell, cells) || kPlainWitness * witness_excess_ >= open.excess) return false;
      if (!split(open)) stuck_.push_back(open);
    }
    return stuck_.empty();
  }

  [[nodiscard]] bool refuted() const { return witness_excess_ > 0; }

  std::vector<Cell> suspects() {
    std::vector<Cell> cells;
    if (!witness_.empty()) cells.push_back(around_witness());
    if (property_ == Property::kConcave) return cells;
    for (const Open& open : stuck_) {
      if (cells.size() < kMostSuspects / 2) cells.push_back(window(open));
    }
    while (cells.size() < kMostSuspects && any_open()) {
      cells.push_back(window(take()));
    }
    return cells;
  }

 private:
  // Smooth cells are ranked by the bound on their largest entry, and kinked ones by how far a slope may jump. Both lead
  // to a narrow bump. Of the rest, the widest come first.
  enum Kind : std::uint8_t { kSmooth, kKinked, kRest, kKinds };

  struct Open {
    Cell cell;
    int depth;
    double excess;
    double rank;
    bool operator<(const Open& other) const { return std::pair(rank, depth) < std::pair(other.rank, other.depth); }
  };

  [[nodiscard]] bool any_open() const {
    return std::ranges::any_of(open_, [](const auto& queue) { return !queue.empty(); });
  }
  [[nodiscard]] int size() const { return static_cast<int>(whole_.size()); }
  [[nodiscard]] double unit(int i) const { return whole_[i].bounded() ? whole_[i].width() : 1; }

  // The range of the largest entry, each measured across the whole box.
  Interval largest_entry(const Cell& cell) {
    budget_.spend(hessian_.cost());
    hessian_.enclose(cell);
    Interval largest = -kLargest;
    for (int i = 0; i < size(); ++i) {
      for (int j = 0; j <= i; ++j) largest = extremum(Op::kMax, largest, hessian_(i, j) * unit(i) * unit(j));
    }
    return largest;
  }

  void offer(Cell cell, int depth) {
    const double excess = largest_entry(cell).hi;
    if (property_ == Property::kConcave ? hessian_.concave() : excess <= 0) return;
    double jump = 0;
    for (int i = 0; i < size(); ++i) jump = std::max(jump, hessian_.spread(i) * unit(i));
    if (property_ == Property::kConcave || (excess == kInfinity && jump == kInfinity)) {
      open_[kRest].push({std::move(cell), depth, kInfinity, -1.0 * depth});
    } else {
      open_[excess < kInfinity ? kSmooth : kKinked].push(
          {std::move(cell), depth, excess, excess < kInfinity ? excess : jump});
    }
  }

  Open take() {
    while (open_[turn_ % kKinds].empty()) ++turn_;
    auto& queue = open_[turn_++ % kKinds];
    Open open = queue.top();
    queue.pop();
    return open;
  }

  bool split(const Open& open) {
    const int i = open.depth % size();
    const Interval range = open.cell[i];
    const double cut = cut_point(range);
    if (open.depth >= kMostCuts * size() || !(range.lo < cut && cut < range.hi)) return false;
    for (const Interval half : {Interval(range.lo, cut), Interval(cut, range.hi)}) {
      Cell child = open.cell;
      child[i] = half;
      offer(std::move(child), open.depth + 1);
    }
    return true;
  }

  // Concavity is given up at the first point where it is not seen. Of a positive entry, the plainest witness is kept.
  bool fails_at_middle(const Cell& cell, int cells) {
    Cell middle(size());
    std::ranges::transform(cell, middle.begin(), cut_point);
    const double excess = largest_entry(middle).lo;
    if (property_ == Property::kConcave) {
      if (!hessian_.concave()) witness_ = cell;
      return !witness_.empty();
    }
    const bool lost = excess > 0 || !hessian_.continuous();
    if (lost) most_cells_ = std::min(most_cells_, cells + kMostCellsAfterWitness);
    if (excess <= witness_excess_) return false;
    witness_ = cell;
    witness_excess_ = excess;
    return false;
  }

  // Shrinks the witness's cell about its middle until the entry is positive throughout.
  Cell around_witness() {
    Cell cell = witness_;
    for (Interval& range : cell) {
      const double middle = cut_point(range);
      if (!range.bounded()) range = meet(range, {middle - std::abs(middle) / 2 - 1, middle + std::abs(middle) / 2 + 1});
    }
    for (int cuts = 0; refuted() && cuts < kMostCuts / 2 && largest_entry(cell).lo < witness_excess_ / kPlainWitness;
         ++cuts) {
      for (int i = 0; i < size(); ++i) {
        const double middle = cut_point(witness_[i]);
        cell[i] = {cell[i].lo / 2 + middle / 2, cell[i].hi / 2 + middle / 2};
      }
    }
    return cell;
  }

  [[nodiscard]] Cell window(const Open& open) const {
    Cell cell = open.cell;
    for (int i = 0; i < size(); ++i) {
      const double far = std::min(kLargest, kFar * (1 + std::abs(cut_point(cell[i]))));
      if (!cell[i].bounded()) cell[i] = meet(cell[i], {-far, far});
      const double margin = open.excess == kInfinity ? kJumpWindow * unit(i) : 0;
      cell[i] = meet(whole_[i], {cell[i].lo - margin, cell[i].hi + margin});
    }
    return cell;
  }

  Property property_;
  Hessian hessian_;
  Cell whole_;
  Budget& budget_;
  std::array<std::priority_queue<Open>, kKinds> open_;
  int turn_ = 0;
  std::vector<Open> stuck_;
  int most_cells_ = kMostCells;
  Cell witness_;  // its middle is the witness
  double witness_excess_ = 0;
};

Box embed(const Cell& cell, const std::vector<int>& variables, Box box) {
  for (int i = 0; i < box.size(); ++i) box.lower[i] = box.upper[i] = cut_point({box.lower[i], box.upper[i]});
  for (int k = 0; k < cell.size(); ++k) {
    box.lower[variables[k]] = cell[k].lo;
    box.upper[variables[k]] = cell[k].hi;
  }
  return box;
}

}  // namespace

Verdict subdivide(Property property, Dag& dag, const Box& box, const std::vector<int>& variables,
                  const std::vector<const Part*>& parts, Budget& budget) {
  if (!budget.affords(1)) return {};
  Cell whole;
  for (const int i : variables) whole.emplace_back(box.lower[i], box.upper[i]);
  Subdivision search(property, Hessian(property, dag, box, variables, parts), std::move(whole), budget);
  if (search.run()) return {true};
  Verdict verdict{false, search.refuted(), {}};
  for (const Cell& cell : search.suspects()) verdict.suspects.push_back(embed(cell, variables, box));
  budget.spend(static_cast<double>(verdict.suspects.size()) * box.size() / 8);
  return verdict;
}

}  // namespace drmax

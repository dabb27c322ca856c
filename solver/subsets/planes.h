#pragma once

#include <functional>

#include "solver/subsets/set_function.h"
#include "solver/terms/product_minorant.h"

namespace drmax {

// The columns of a selection's program: the variables; for each that is wider than a binary, by how much it exceeds
// each of its first few values; and the bundles.
class Layout {
 public:
  static constexpr int kExcesses = 3;

  Layout(const Box& box, int bundles);

  [[nodiscard]] int variables() const { return static_cast<int>(origins_.size()); }
  [[nodiscard]] int excesses(int i) const { return firsts_[i + 1] - firsts_[i]; }
  // Column k of these is max(0, x_i - threshold(i, k)).
  [[nodiscard]] int excess(int i, int k) const { return firsts_[i] + k; }
  [[nodiscard]] double threshold(int i, int k) const { return origins_[i] + k + 1; }
  [[nodiscard]] int bundle(int b) const { return firsts_.back() + b; }
  [[nodiscard]] int size() const { return bundle(bundles_); }
  [[nodiscard]] bool is_binary() const { return firsts_.back() == variables(); }

  // The true columns at a whole point.
  [[nodiscard]] Vector lifted(const SetFunction& f, Point x) const;

 private:
  Vector origins_;
  std::vector<int> firsts_;
  int bundles_;
};

// Planes above the bundles, which hold at each whole point of a box, and are exact at a whole point that they are for.
class Planes {
 public:
  explicit Planes(const Layout& layout) : layout_(layout), slopes_(layout.size()) {}

  // Both must stay as they are until the next call.
  void enter(const SetFunction& f, const Box& box);

  // Calls `take` for each bundle with the row  -slopes . columns + the bundle's column <= constant  that is lowest at
  // x, unless the bundle's value there is at least enough[b].
  void at(Point x, Point enough, const std::function<void(Row& row)>& take);

  // The entries visited so far.
  [[nodiscard]] double work() const { return work_; }

 private:
  // Where a gain is touched, as a rise of its level; where its larger entries end; and its value and slope there.
  struct Touch {
    double rise;
    int last_large;
    double value;
    double slope;
  };

  static constexpr int kAsProduct = -1;  // in place of last_large

  // Returns the lowest plane's value.
  [[nodiscard]] double touch(int g);
  [[nodiscard]] std::optional<Minorant> product_below(int g);
  void add_product(int g, Sum& constant);
  [[nodiscard]] double touch_best(int g);
  [[nodiscard]] double touch_ridge(int g);
  void add_best(int g, Sum& constant);
  void add_ridge(int g, Sum& constant);
  void add_excesses(int g, double intercept);
  void raise(int column, double by) {
    if (slopes_[column] == 0 && by != 0) touched_.push_back(column);
    slopes_[column] += by;
  }

  const Layout& layout_;
  const SetFunction* f_ = nullptr;
  const Box* box_ = nullptr;
  Vector bases_;   // the levels at the lower corner
  Vector floors_;  // and the values there
  Vector steps_;   // from that corner to x
  Vector rises_;
  std::vector<Touch> touches_;
  std::vector<FactorState> factors_;
  Vector slopes_;
  std::vector<int> touched_;
  Row row_;
  bool has_ridges_ = false;
  double work_ = 0;
};

}  // namespace drmax

#pragma once

#include "solver/subsets/set_function.h"

namespace drmax {

// Whole values for the variables of one gain, and 0 for those that are not listed.
struct Bid {
  int gain = 0;
  std::vector<Entry> values;
};

// Maximises one gain of a sum, plus linear profits on its variables, over the whole points of a box.
class Pricing {
 public:
  // The gain must be no best-of and no curve.
  void enter(const SetFunction& f, int gain, const Box& box, Point profits);

  // At least the maximum. The best few bids are added to `bids`, the best last, unless that is null.
  [[nodiscard]] double maximise(std::vector<Bid>* bids);

  // Fixes at its lower bound each variable with which no bid is worth more than `least`. Returns how many.
  int exclude(double least, Box& box);

  // The items visited so far.
  [[nodiscard]] double work() const { return work_; }

 private:
  // A variable with a price, and the units of it that are left.
  struct Item {
    int variable;
    double size;
    double miss;
    double price;
    double units;
    double margin = 0;
  };

  [[nodiscard]] double after(double level, double value, const Item& item) const {
    return gain_.bend == Bend::kExp ? value * item.miss : gain_.at(level + item.size);
  }
  [[nodiscard]] double hope(double level, double value, double rate) const;
  void search(std::size_t first, std::size_t last, double level, double value, double paid);

  Gain gain_;
  Bid corner_;  // the lower one, but for the variables that cost nothing
  double level_ = 0;
  double paid_ = 0;
  double rounding_ = 0;
  std::vector<Item> priced_;
  std::vector<Item> items_;  // a stack of lists, each by rising price for size
  std::vector<int> path_;
  double best_ = 0;
  double unsearched_ = 0;
  double last_work_ = 0;
  std::vector<Bid>* bids_ = nullptr;
  double work_ = 0;
};

}  // namespace drmax

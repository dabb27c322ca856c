#pragma once

#include <map>

#include "solver/search/tree.h"

namespace drmax {

// A search's tree, and the shares of it that are lent to threads or machines. A share counts in the bound until its
// result is back, so losing one costs time and never truth.
class NodePool {
 public:
  Tree tree;

  struct Loan {
    int ticket = 0;
    Tree share;
  };

  [[nodiscard]] Loan lend(std::size_t nodes) {
    Loan loan{next_ticket_++, tree.split_off(nodes)};
    lent_.emplace(loan.ticket, loan.share);
    return loan;
  }

  // Both ignore a ticket that is not out.
  void settle(int ticket, Tree result) {
    if (lent_.erase(ticket) > 0) tree.absorb(std::move(result));
  }
  void take_back(int ticket) {
    if (auto loan = lent_.extract(ticket)) tree.absorb(std::move(loan.mapped()));
  }

  // So many were given out. A search that follows this one must give out others.
  [[nodiscard]] int tickets() const { return next_ticket_; }
  void skip_tickets(int count) { next_ticket_ += count; }

  [[nodiscard]] const std::map<int, Tree>& lent() const { return lent_; }

  [[nodiscard]] double bound() const {
    double bound = tree.bound();
    for (const auto& [ticket, share] : lent_) bound = std::max(bound, share.bound());
    return bound;
  }

  [[nodiscard]] std::size_t open_nodes() const {
    std::size_t count = tree.open().size();
    for (const auto& [ticket, share] : lent_) count += share.open().size();
    return count;
  }

 private:
  std::map<int, Tree> lent_;
  int next_ticket_ = 0;
};

}  // namespace drmax

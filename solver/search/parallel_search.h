#pragma once

#include <functional>

#include "solver/bounds/bounder.h"
#include "solver/search/node_pool.h"

namespace drmax {

// Threads that search a tree together, and give the same result in every run.
//
// Each task is a share of the best nodes and a count of work. There are two tasks for each thread, so that none waits.
// Results are merged in the order in which the tasks were made, and each merge makes the next task, for the same
// Worker. So what a task gets depends on earlier tasks alone, never on which finished first.
class ParallelSearch {
 public:
  ParallelSearch(const Setting& setting, int threads);
  ParallelSearch(const ParallelSearch&) = delete;
  ParallelSearch& operator=(const ParallelSearch&) = delete;
  ~ParallelSearch();

  // Is there enough work, and enough room below `nodelim`, to share?
  [[nodiscard]] static bool can_share(const Tree& tree, const Plan& options, int threads);

  // Searches while that is so. `attend` is called on this thread, after each merge and ten times a second.
  // When this returns or throws, nothing is lent.
  void search(NodePool& pool, const std::function<void()>& attend);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace drmax

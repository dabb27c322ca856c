#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "solver/drmax.h"

namespace drmax {

class Auditor;

// One solve, in steps. solve() is search() and then result(). A cluster has one session that coordinates, and one on
// each worker, all made from the same problem and options; a worker's needs no limits, checkpoint or resume.
// The problem must outlive the session, and one thread at a time may use it.
class Session {
 public:
  // Throws InputError for a malformed problem or option, or a saved search that cannot be used or written.
  Session(const Problem& problem, Options options, Hooks hooks, Auditor* auditor = nullptr);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  // Searches in this process until the solve is over, or until `seconds` have passed and `open_nodes` are open.
  void search(double seconds = kInfinity, std::int64_t open_nodes = 0);

  // Attends to the limits, the hooks and the checkpoint. True once a limit is met, or no node is open or lent.
  [[nodiscard]] bool over();

  // The open nodes that are not lent.
  [[nodiscard]] std::int64_t open_nodes() const;

  // The nodes searched so far, and what is left of `timelim`.
  [[nodiscard]] std::int64_t nodes() const;
  [[nodiscard]] double seconds_left() const;

  struct Batch {
    int ticket = 0;
    std::string bytes;
  };

  // Lends up to so many of the best open nodes, or nothing if none is worth a search. They count in the bound, and in
  // checkpoints, until their ticket is settled or taken back. A ticket that is not out is ignored.
  [[nodiscard]] std::optional<Batch> lend(int nodes);
  void settle(int ticket, std::string_view result);
  void take_back(int ticket);

  // On a worker: searches a batch for about `seconds`, and returns what is still open and any better point.
  // Throws ObjectiveError if the objective fails.
  [[nodiscard]] std::string search_batch(std::string_view batch, double seconds);

  // Ends the solve because the objective has failed on a worker. The best point stays, and the bound is withdrawn.
  void fail(std::string reason);

  // Ends the solve, as interrupted if it is not over, and saves the checkpoint. It looks for the conflict in an
  // infeasible problem.
  [[nodiscard]] Result result();
  [[nodiscard]] Result result_without_conflict();

 private:
  class State;
  std::unique_ptr<State> state_;
};

// For a solve that is a step of another.
[[nodiscard]] Result solve_without_conflict(const Problem& problem, const Options& options, const Hooks& hooks);

}  // namespace drmax

#pragma once

#include "solver/search/monitor.h"
#include "solver/search/parallel_search.h"
#include "solver/search/worker.h"
#include "solver/session.h"
#include "solver/state/archive.h"

namespace drmax {

// The search of one presolved problem, from its preparation to its verdict. See Session for the steps.
class Search {
 public:
  Search(const Presolved& presolved, Plan options, Hooks hooks, Limits& limits, Auditor* auditor);
  Search(const Search&) = delete;

  // Reads the search to resume, and writes the first checkpoint.
  void begin();
  void search(double seconds, std::int64_t open_nodes);
  [[nodiscard]] bool over();
  [[nodiscard]] std::optional<Session::Batch> lend(int nodes);
  void settle(int ticket, std::string_view result);
  [[nodiscard]] std::string search_batch(std::string_view batch, double seconds);
  void end(Halt halt) { halt_ = std::move(halt); }
  [[nodiscard]] bool has_ended() { return halt_ || (worker_ && is_finished()); }
  // A start, in place of the user's. Call it before any search.
  void suggest(Vector x) { model_.start = std::move(x); }
  // In the presolved problem's terms. It has duals only if that is the user's.
  [[nodiscard]] Result result();

  [[nodiscard]] NodePool& pool() { return pool_; }
  [[nodiscard]] const Archive& archive() const { return archive_; }
  // Has it a model that is ready, and that nothing has put in doubt?
  [[nodiscard]] bool is_sound() const { return worker_ && !is_in_doubt(); }

 private:
  void attempt(const std::function<void()>& step);
  void afterwards(const std::function<void()>& step);
  void open();
  void get_ready();
  void take_over_saved_tree();
  [[nodiscard]] bool is_finished();
  void attend();
  void check_left_out_rows();
  [[nodiscard]] int threads() const;
  [[nodiscard]] bool should_share() const;
  ParallelSearch& parallel();
  [[nodiscard]] bool is_in_doubt() const;
  [[nodiscard]] std::string witness() const;
  void save();
  void save_at_stop();
  void note(std::string_view line) const;

  const Presolved& presolved_;
  const Problem& problem_;
  Plan options_;
  Hooks hooks_;
  Limits& limits_;
  std::shared_ptr<BlackBox> black_box_;
  Model model_;
  NodePool pool_;
  Monitor monitor_;
  Archive archive_;
  std::optional<Worker> worker_;  // once the model is ready
  std::optional<ParallelSearch> parallel_;
  std::optional<Halt> halt_;
  Assumption weakest_ = Assumption::kProved;  // that a saved bound allows
};

}  // namespace drmax

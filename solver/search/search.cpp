#include "solver/search/search.h"

#include <utility>

#include "solver/local/duals.h"
#include "solver/prepare/classify_rows.h"
#include "solver/prepare/outline.h"
#include "solver/prepare/prepare.h"
#include "solver/search/left_out.h"
#include "solver/search/thread_pool.h"
#include "solver/search/verdict.h"

namespace drmax {
namespace {

constexpr double kWorkOfALongSearch = 3e6;  // after which it takes all cores, unless `threads` says otherwise
constexpr double kWorkWithoutRows = 1e5;

}  // namespace

Search::Search(const Presolved& presolved, Plan options, Hooks hooks, Limits& limits, Auditor* auditor)
    : presolved_(presolved),
      problem_(presolved.problem()),
      options_(std::move(options)),
      hooks_(std::move(hooks)),
      limits_(limits),
      black_box_(std::make_shared<BlackBox>(problem_, limits_)),
      model_(outline(problem_, options_)),
      monitor_(model_, pool_, hooks_, limits_),
      archive_(presolved_, options_, model_, limits_) {
  model_.auditor = auditor;
}

void Search::begin() {
  attempt([&] { open(); });
}

void Search::search(double seconds, std::int64_t open_nodes) {
  attempt([&] {
    get_ready();
    const double until = limits_.seconds() + seconds;
    while (worker_->has_work(pool_.tree) && (limits_.seconds() < until || std::ssize(pool_.tree.open()) < open_nodes)) {
      attend();
      if (seconds == kInfinity && should_share()) {
        parallel().search(pool_, [&] { attend(); });
      } else {
        monitor_.show(pool_.tree.open().front().box);
        worker_->step(pool_.tree, [&](double bound) { monitor_.observe(bound); });
      }
    }
  });
}

bool Search::over() {
  bool finished = false;
  attempt([&] {
    get_ready();
    finished = is_finished();
    if (!finished) attend();
  });
  return finished || halt_;
}

std::optional<Session::Batch> Search::lend(int nodes) {
  if (halt_ || !worker_ || !worker_->has_work(pool_.tree)) return std::nullopt;
  const NodePool::Loan loan = pool_.lend(std::max(1, nodes));
  std::optional<Session::Batch> batch;
  // The fingerprint calls the objective, which may fail.
  attempt([&] { batch = {loan.ticket, archive_.pack({&loan.share}, 0, "")}; });
  return batch;
}

void Search::settle(int ticket, std::string_view result) {
  if (!pool_.lent().contains(ticket)) return;
  SavedSearch saved = archive_.unpack(result, "a worker's result");
  limits_.count(saved.evaluations);
  pool_.settle(ticket, archive_.adopt(std::move(saved.tree)));
  if (!saved.witness.empty()) halt_ = Halt{Status::kOutsideClass, saved.witness};
}

std::string Search::search_batch(std::string_view batch, double seconds) {
  attempt([&] { get_ready(); });
  const std::int64_t evaluations_before = limits_.evaluations();
  const double until = limits_.seconds() + seconds;
  Tree share = archive_.adopt(archive_.unpack(batch, "a batch").tree);
  attempt([&] {
    while (worker_->has_work(share) && (share.nodes == 0 || limits_.seconds() < until)) {
      worker_->step(share, [](double) {});
    }
  });
  if (halt_ && halt_->status != Status::kOutsideClass) {
    throw ObjectiveError(halt_->reason.empty() ? "a worker was stopped by a limit of its own" : halt_->reason);
  }
  return archive_.pack({&share}, limits_.evaluations() - evaluations_before, witness());
}

Result Search::result() {
  if (!halt_ && !(worker_ && is_finished())) halt_ = Halt{Status::kInterrupted};
  if (!halt_) afterwards([&] { worker_->polish(pool_.tree); });
  save_at_stop();
  const CurvedRow* broken = nullptr;
  afterwards([&] {
    broken = broken_row(model_, pool_.tree.best.x);
    if (broken != nullptr) meet_all_rows({model_, options_, limits_}, pool_.tree);
  });
  Vector duals;
  if (!presolved_.is_another_problem())
    afterwards([&] { duals = duals_at(model_, pool_.tree.best, problem_.rows.size(), limits_); });
  if (!witness().empty()) save_at_stop();
  Result result = verdict(model_, pool_, halt_, *black_box_, options_);
  if (!result.x.empty()) result.duals = std::move(duals);
  if (broken != nullptr && !halt_ && result.status != Status::kOptimal) {
    result = {.status = Status::kUnsupported, .reason = refusal_of(*broken).reason, .nodes = result.nodes};
  }
  result.seconds = limits_.seconds();
  result.evaluations = archive_.evaluations_of_all_runs();
  result.trace = monitor_.finish(result, /*keeps_points=*/broken == nullptr);
  return result;
}

// Runs a step unless the solve has ended, and notes what ends it.
void Search::attempt(const std::function<void()>& step) {
  try {
    if (!halt_) step();
  } catch (const Halt& halt) {
    halt_ = halt;
  } catch (const ObjectiveError& error) {
    halt_ = Halt{Status::kObjectiveFailed, error.what()};
  } catch (const std::bad_alloc&) {
    halt_ = Halt{Status::kMemoryLimit};
  } catch (...) {
    if (worker_) save_at_stop();
    throw;
  }
}

void Search::open() {
  model_.defined = presolved_.new_variables();
  add_curved_rows(model_, *black_box_, options_);
  std::vector<bool> from_bounds(problem_.rows.size());
  for (const Definition& definition : presolved_.definitions()) from_bounds[definition.row] = true;
  for (CurvedRow& row : model_.curved) row.from_bounds = from_bounds[row.number];
  if (!options_.checkpoint.empty()) archive_.check_checkpoint();
  if (options_.resume.empty()) {
    pool_.tree.push({model_.declared});
  } else {
    auto [saved, is_migrated, start] = archive_.resume();
    if (is_migrated && saved.tree.bound() < kInfinity) weakest_ = saved.assumption;
    if (!start.empty()) model_.start = std::move(start);
    pool_.tree = std::move(saved.tree);
    options_.nodelim += static_cast<double>(pool_.tree.nodes);  // limits are for this run alone
    model_.assumption = saved.assumption;
    if (!saved.witness.empty()) throw Halt{Status::kOutsideClass, saved.witness};
  }
  if (!options_.checkpoint.empty()) archive_.save(pool_, "");
}

void Search::get_ready() {
  if (worker_) return;
  // Until the model is ready the tree stays in the user's terms, and a Halt finds it so.
  Model model = model_;
  const Solution saved = pool_.tree.best;
  Solution found;
  const auto keep_found = [&] {
    Solution users = found;
    for (int i = 0; i < users.x.size(); ++i) users.x[i] *= model.frame.direction[i];
    pool_.tree.best = users.value > saved.value ? users : saved;
  };
  const auto show_found = [&] {
    keep_found();
    if (!model.general && model.ceiling < kInfinity && options_.resume.empty()) {
      Node root = pool_.tree.pop();  // it is alone
      root.bound = model.ceiling;
      pool_.tree.push(std::move(root));
      model_.assumption = model.assumption;
    }
    monitor_.observe(-kInfinity);
  };
  try {
    prepare(model, found,
            {problem_, options_, black_box_, limits_, [&](std::string_view line) { note(line); }, show_found});
  } catch (...) {
    keep_found();
    throw;
  }
  keep_found();
  // A saved search that was only sampled may have missed this reflection, so the proof does not cover its bounds.
  if (model_.assumption == Assumption::kSampled && std::ranges::count(model.frame.direction, -1) > 0)
    model.assumption = Assumption::kSampled;
  model.assumption = std::min(model.assumption, weakest_);
  // The cuts of that row and those of the objective would take a vast tree to meet.
  if (!model.general && model.left_out.empty()) model.ceiling = std::min(model.ceiling, presolved_.ceiling());
  model_ = std::move(model);
  pool_.tree.reflect(model_.frame.direction);
  if (!options_.resume.empty()) take_over_saved_tree();
  worker_.emplace(Setting{model_, options_, limits_});
}

// What was set aside under a wider gap may need a search now. The whole box, with that bound, covers it.
void Search::take_over_saved_tree() {
  Tree& tree = pool_.tree = archive_.adopt(std::move(pool_.tree));
  if (tree.retired <= Incumbent(model_, options_, tree.best).cutoff() + kRounding * std::abs(tree.retired)) return;
  tree.push({model_.box, std::exchange(tree.retired, -kInfinity)});
}

bool Search::is_finished() { return pool_.lent().empty() && !worker_->has_work(pool_.tree); }

void Search::attend() {
  limits_.check();
  monitor_.observe(-kInfinity);
  if (archive_.save_is_due()) save();
  check_left_out_rows();
  if (static_cast<double>(pool_.tree.nodes) >= options_.nodelim) throw Halt{Status::kNodeLimit};
}

// A search without some rows is worth going on with only while its best point meets them.
void Search::check_left_out_rows() {
  if (!options_.has_fallback || model_.left_out.empty() || !worker_ || worker_->work() < kWorkWithoutRows) return;
  const Vector& x = pool_.tree.best.x;
  for (const CurvedRow& row : model_.left_out) {
    if (!row.witness.empty() && row.body->plain_formula() != nullptr && (x.empty() || row.violation(x) > row.tolerance))
      throw refusal_of(row);
  }
}

int Search::threads() const {
  if (hooks_.node || options_.evallim < kInfinity) return 1;  // a shared count would end each run elsewhere
  if (options_.threads > 0) return options_.threads;
  return model_.compiled && worker_->work() > kWorkOfALongSearch ? usable_cores() : 1;
}

bool Search::should_share() const {
  return threads() > 1 && ParallelSearch::can_share(pool_.tree, options_, threads());
}

ParallelSearch& Search::parallel() {
  if (!parallel_) parallel_.emplace(Setting{model_, options_, limits_}, threads());
  return *parallel_;
}

// Works on the best point after the search, as far as the limits allow. Only a failure changes how the solve ends.
void Search::afterwards(const std::function<void()>& step) {
  if (!worker_ || pool_.tree.best.x.empty() || is_in_doubt()) return;
  const std::optional<Halt> ended_by = std::exchange(halt_, std::nullopt);
  attempt(step);
  if (!is_in_doubt()) halt_ = ended_by;
}

bool Search::is_in_doubt() const { return halt_ && withdraws_bounds(halt_->status); }

std::string Search::witness() const { return halt_ && halt_->status == Status::kOutsideClass ? halt_->reason : ""; }

// A failure to save must not cost the answer too.
void Search::save() {
  try {
    archive_.save(pool_, witness());
  } catch (const InputError& error) {
    note(std::string("Warning: the search was not saved: ") + error.what());
  }
}

// A witness is saved with the search. After any other failure, the save before it stays.
void Search::save_at_stop() {
  if (!options_.checkpoint.empty() && (!is_in_doubt() || !witness().empty())) save();
}

void Search::note(std::string_view line) const {
  if (hooks_.note) hooks_.note(line);
}

}  // namespace drmax

#include "solver/session.h"

#include <utility>

#include "solver/conflict.h"
#include "solver/expression/evaluator/written.h"
#include "solver/expression/excerpt.h"
#include "solver/model/problem.h"
#include "solver/model/summands.h"
#include "solver/options/option_table.h"
#include "solver/prepare/classify_parts.h"
#include "solver/presolve/restore.h"
#include "solver/search/search.h"

namespace drmax {
namespace {

// The hooks, for a search that shows them the presolved problem.
Hooks translated(Hooks hooks, const Presolved& presolved) {
  if (!presolved.is_another_problem()) return hooks;
  if (hooks.progress) {
    hooks.progress = [show = std::move(hooks.progress), &presolved](Progress progress) {
      if (!progress.x.empty()) progress.x = presolved.users_point(progress.x);
      if (progress.objective) progress.objective = presolved.users_value(*progress.objective);
      if (progress.bound) progress.bound = presolved.users_value(*progress.bound);
      return show(progress);
    };
  }
  if (hooks.node) {
    hooks.node = [show = std::move(hooks.node), &presolved](Point lower, Point upper) {
      const Box box = presolved.users_box(lower, upper);
      show(box.lower, box.upper);
    };
  }
  return hooks;
}

bool is_refusal(Status status) {
  return status == Status::kUnsupported || status == Status::kOutsideClass || status == Status::kObjectiveFailed;
}

// The ways to pose a problem, in the order in which they are tried until one is not refused.
std::vector<Plan> attempts_at(const Problem& problem, Plan options) {
  if (!problem.formula) return {std::move(options)};
  Plan general = options;
  general.is_general = !options.from_paper();
  if (!sets_of(problem, options).empty()) return {std::move(general)};
  const Graph& graph = problem.formula->graph;
  const bool has_formula =
      options.reads_formulas() && (!has_opaque_part(*problem.formula) || has_several_summands(*problem.formula) ||
                                   std::ranges::any_of(problem.row_functions, [&](const RowFunction& part) {
                                     return !has_opaque_part(graph, part.node);
                                   }));
  options.has_fallback = has_formula && general.is_general;
  std::vector<Plan> attempts{options};
  // A variable that names a linear sum mostly serves better than the sum. But a function may be of the class only with
  // the sum put in. That needs a proof: its samples might miss what those of the first attempt have found.
  if (options.reads_formulas() && options.check != 0) {
    attempts.push_back(options);
    attempts.back().opens_linear_names = true;
    attempts.back().check = 2;
  }
  if (options.has_fallback) attempts.push_back(std::move(general));
  return attempts;
}

}  // namespace

class Session::State {
 public:
  State(const Problem& problem, Options options, Hooks hooks, Auditor* auditor)
      : completed_(completed(problem, options)),
        problem_(completed_ ? *completed_ : problem),
        attempts_(attempts_at(problem_, Plan(std::move(options)))),
        hooks_(std::move(hooks)),
        limits_(plan(), hooks_),
        auditor_(auditor) {
    try {
      presolved_ = std::make_unique<Presolved>(problem_, plan(), limits_);
      if (!plan().resume.empty()) follow(presolved_hash_in(read_saved_search(plan().resume)));
    } catch (const Halt& halt) {  // so early a limit leaves the checkpoint as it is
      attempts_[attempt_].checkpoint.clear();
      presolved_ = std::make_unique<Presolved>(problem_);
      search_.emplace(*presolved_, plan(), hooks_, limits_, nullptr).end(halt);
    }
    if (!search_) begin();
  }

  [[nodiscard]] Search& search() { return *search_; }
  [[nodiscard]] const Limits& limits() const { return limits_; }

  // The coordinator may be at a later attempt.
  [[nodiscard]] Search& search_for(std::string_view batch) {
    if (attempt_ + 1 < attempts_.size() && follow(presolved_hash_in(batch))) begin();
    return *search_;
  }

  // Goes on to the next attempt if the search has ended in a refusal.
  bool tries_again() {
    if (attempt_ + 1 == attempts_.size() || !search_->has_ended()) return false;
    if (!result_) result_ = restored_result();
    if (!is_refusal(result_->status) ||
        (result_->status == Status::kObjectiveFailed && !WrittenFormula::can_evaluate(*problem_.formula)))
      return false;
    const int tickets = search_->pool().tickets();
    try {
      if (!follow(std::nullopt)) return false;
    } catch (const Halt& halt) {
      if (plan().has_fallback) std::tie(result_->status, result_->reason) = std::pair(halt.status, halt.reason);
      return false;
    }
    if (!refusal_) refusal_ = std::move(result_);
    result_.reset();
    attempts_[attempt_].resume.clear();
    begin();
    search_->pool().skip_tickets(tickets);
    if (!refusal_->x.empty()) search_->suggest(presolved_->reduced_point(refusal_->x));
    return true;
  }

  // A refusal keeps its first status. The general bounds know its cause best.
  Result result() {
    while (tries_again()) search_->search(kInfinity, 0);
    Result last = result_ ? *result_ : restored_result();
    if (!refusal_ || !is_refusal(last.status)) return last;
    if (!plan().is_general || last.status == Status::kObjectiveFailed) return *refusal_;
    if (last.status == Status::kUnsupported) last.status = refusal_->status;
    return last;
  }

  Result explained(Result result) {
    if (result.status != Status::kInfeasible) return result;
    const std::int64_t before = limits_.evaluations();
    result.conflict = find_conflict(problem_, plan(), limits_);
    if (const std::string words = describe(result.conflict, problem_); !words.empty())
      result.reason =
          result.reason.empty() ? words : result.reason + (result.reason.ends_with('.') ? " " : ". ") + words;
    result.evaluations += limits_.evaluations() - before;
    result.seconds = limits_.seconds();
    return result;
  }

 private:
  [[nodiscard]] const Plan& plan() const { return attempts_[attempt_]; }

  // Changes to the next attempt that poses another problem, or to the one with this hash if there is any.
  bool follow(std::optional<std::uint64_t> hash) {
    const std::uint64_t now = hash_of(*presolved_);
    for (std::size_t next = attempt_ + 1; next < attempts_.size() && hash != now; ++next) {
      auto presolved = std::make_unique<Presolved>(problem_, attempts_[next], limits_);
      const std::uint64_t then = hash_of(*presolved);
      if (then == now || hash.value_or(then) != then) continue;
      search_.reset();
      attempt_ = next;
      presolved_ = std::move(presolved);
      return true;
    }
    return false;
  }

  void begin() {
    if (const std::string summary = presolved_->summary(); !summary.empty() && hooks_.note) hooks_.note(summary);
    if (presolved_->is_another_problem())
      limits_.reserve(1 + (WrittenFormula::can_evaluate(*problem_.formula) ? 0 : std::ssize(problem_.row_functions)));
    if (auditor_ != nullptr) auditor_->presolved(*presolved_);
    search_.emplace(*presolved_, plan(), translated(hooks_, *presolved_), limits_, auditor_).begin();
  }

  Result restored_result() {
    Result result = search_->result();
    if (!presolved_->is_another_problem()) return result;
    restore(*presolved_, plan(), search_->is_sound(), limits_, result);
    result.seconds = limits_.seconds();
    result.evaluations = search_->archive().evaluations_of_all_runs();
    return result;
  }

  std::optional<Problem> completed_;
  const Problem& problem_;
  std::vector<Plan> attempts_;
  std::size_t attempt_ = 0;
  Hooks hooks_;
  Limits limits_;
  Auditor* auditor_;
  std::unique_ptr<Presolved> presolved_;
  std::optional<Search> search_;
  std::optional<Result> result_;   // of this attempt, once it has ended
  std::optional<Result> refusal_;  // of the first
};

Session::Session(const Problem& problem, Options options, Hooks hooks, Auditor* auditor) {
  validate(options);
  validate(problem);
  state_ = std::make_unique<State>(problem, std::move(options), std::move(hooks), auditor);
}

Session::~Session() = default;

void Session::search(double seconds, std::int64_t open_nodes) {
  do {
    state_->search().search(seconds, open_nodes);
  } while (state_->tries_again());
}

bool Session::over() {
  while (state_->search().over()) {
    if (!state_->tries_again()) return true;
  }
  return false;
}

std::int64_t Session::open_nodes() const { return std::ssize(state_->search().pool().tree.open()); }

std::int64_t Session::nodes() const { return state_->search().pool().tree.nodes; }

double Session::seconds_left() const { return state_->limits().seconds_left(); }

std::optional<Session::Batch> Session::lend(int nodes) { return state_->search().lend(nodes); }

void Session::settle(int ticket, std::string_view result) { state_->search().settle(ticket, result); }

void Session::take_back(int ticket) { state_->search().pool().take_back(ticket); }

std::string Session::search_batch(std::string_view batch, double seconds) {
  return state_->search_for(batch).search_batch(batch, seconds);
}

void Session::fail(std::string reason) { state_->search().end({Status::kObjectiveFailed, std::move(reason)}); }

Result Session::result() { return state_->explained(state_->result()); }

Result Session::result_without_conflict() { return state_->result(); }

Result solve_without_conflict(const Problem& problem, const Options& options, const Hooks& hooks) {
  Session session(problem, options, hooks);
  session.search();
  return session.result_without_conflict();
}

Result solve(const Problem& problem, const Options& options, const Hooks& hooks) {
  Session session(problem, options, hooks);
  session.search();
  return session.result();
}

}  // namespace drmax

#include "solver/session.h"

#include <utility>

#include "solver/expression/evaluator/written.h"
#include "solver/options/option_table.h"
#include "solver/prepare/outline.h"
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

bool is_refusal(Status status) { return status == Status::kUnsupported || status == Status::kOutsideClass; }

}  // namespace

// A variable that names a linear sum mostly serves better than the sum. But a function may be of the class only with
// the sum put in, so a problem that is refused gets a second try in that form.
class Session::State {
 public:
  State(const Problem& problem, Options options, Hooks hooks, Auditor* auditor)
      : problem_(problem),
        options_(std::move(options)),
        hooks_(std::move(hooks)),
        limits_(options_, hooks_),
        auditor_(auditor) {
    try {
      presolved_ = std::make_unique<Presolved>(problem, options_, limits_);
      if (!options_.resume.empty() && may_try_again()) follow(presolved_hash_in(read_saved_search(options_.resume)));
    } catch (const Halt& halt) {  // so early a limit leaves the checkpoint as it is
      options_.checkpoint.clear();
      presolved_ = std::make_unique<Presolved>(problem);
      search_.emplace(*presolved_, options_, hooks_, limits_, nullptr).end(halt);
    }
    if (!search_) begin();
  }

  [[nodiscard]] Search& search() { return *search_; }
  [[nodiscard]] const Limits& limits() const { return limits_; }

  // A coordinator may have resumed a second try.
  [[nodiscard]] Search& search_for(std::string_view batch) {
    if (!std::exchange(has_seen_batch_, true) && may_try_again() && follow(presolved_hash_in(batch))) begin();
    return *search_;
  }

  Result result() {
    Result first = restored_result();
    if (!is_refusal(first.status) || !may_try_again()) return first;
    try {
      if (!follow(std::nullopt)) return first;
    } catch (const Halt&) {
      return first;
    }
    options_.resume.clear();
    begin();
    search_->search(kInfinity, 0);
    Result second = restored_result();
    return is_refusal(second.status) ? first : second;
  }

 private:
  [[nodiscard]] bool may_try_again() const {
    return problem_.formula && options_.reads_formulas() && options_.check != 0 && !options_.opens_linear_names;
  }

  // Changes to the second try, if that is another problem, and the one with this hash if there is any.
  // It needs a proof: its samples might miss what those of the first try have found.
  bool follow(std::optional<std::uint64_t> hash) {
    const std::uint64_t now = hash_of_model(presolved_->problem());
    if (hash == now) return false;
    Plan options = options_;
    options.opens_linear_names = true;
    options.check = 2;
    auto presolved = std::make_unique<Presolved>(problem_, options, limits_);
    const std::uint64_t then = hash_of_model(presolved->problem());
    if (then == now || hash.value_or(then) != then) return false;
    search_.reset();
    options_ = std::move(options);
    presolved_ = std::move(presolved);
    return true;
  }

  void begin() {
    if (const std::string summary = presolved_->summary(); !summary.empty() && hooks_.note) hooks_.note(summary);
    if (presolved_->is_another_problem())
      limits_.reserve(1 + (WrittenFormula::can_evaluate(*problem_.formula) ? 0 : std::ssize(problem_.row_functions)));
    if (auditor_ != nullptr) auditor_->presolved(*presolved_);
    search_.emplace(*presolved_, options_, translated(hooks_, *presolved_), limits_, auditor_).begin();
  }

  Result restored_result() {
    Result result = search_->result();
    if (!presolved_->is_another_problem()) return result;
    restore(*presolved_, options_, search_->is_sound(), limits_, result);
    result.seconds = limits_.seconds();
    result.evaluations = search_->archive().evaluations_of_all_runs();
    return result;
  }

  const Problem& problem_;
  Plan options_;
  Hooks hooks_;
  Limits limits_;
  Auditor* auditor_;
  std::unique_ptr<Presolved> presolved_;
  std::optional<Search> search_;
  bool has_seen_batch_ = false;
};

Session::Session(const Problem& problem, Options options, Hooks hooks, Auditor* auditor) {
  validate(options);
  validate(problem);
  state_ = std::make_unique<State>(problem, std::move(options), std::move(hooks), auditor);
}

Session::~Session() = default;

void Session::search(double seconds, std::int64_t open_nodes) { state_->search().search(seconds, open_nodes); }

bool Session::over() { return state_->search().over(); }

std::int64_t Session::open_nodes() const { return std::ssize(state_->search().ledger().tree.open()); }

std::int64_t Session::nodes() const { return state_->search().ledger().tree.nodes; }

double Session::seconds_left() const { return state_->limits().seconds_left(); }

std::optional<Session::Batch> Session::lend(int nodes) { return state_->search().lend(nodes); }

void Session::settle(int ticket, std::string_view result) { state_->search().settle(ticket, result); }

void Session::take_back(int ticket) { state_->search().ledger().take_back(ticket); }

std::string Session::search_batch(std::string_view batch, double seconds) {
  return state_->search_for(batch).search_batch(batch, seconds);
}

void Session::fail(std::string reason) { state_->search().end({Status::kObjectiveFailed, std::move(reason)}); }

Result Session::result() { return state_->result(); }

Result solve(const Problem& problem, const Options& options, const Hooks& hooks) {
  Session session(problem, options, hooks);
  session.search();
  return session.result();
}

}  // namespace drmax

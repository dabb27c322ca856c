// The public interface of the drmax library. Every other header is internal and may change.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace drmax {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// A malformed problem, option or file. The message names the cause and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Thrown by an objective that cannot be trusted any further. The solve ends with Status::kObjectiveFailed.
class ObjectiveError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Variable {
  double lower = 0;
  double upper = kInfinity;
  bool integer = false;
  std::string name;  // "x[i]" if empty
  std::optional<double> start;
  // Set if the objective is `slope * x` plus a function of the other variables. Such a variable needs no bounds.
  std::optional<double> slope;
};

struct Entry {
  int column = 0;
  double value = 0;
};

// lower <= sum of value * x[column] <= upper
struct Row {
  std::vector<Entry> entries;
  double lower = -kInfinity;
  double upper = kInfinity;
  std::string name;
};

// Returns F(x) and fills `gradient`. Where F is undefined it returns NaN; a partial derivative that does not exist
// is NaN. It is never called from two threads at once. Exceptions other than ObjectiveError reach solve()'s caller.
using Objective = std::function<double(std::span<const double> x, std::span<double> gradient)>;

// Makes a row nonlinear: it is then  lower <= entries . x + function(x) <= upper.  The function is called as the
// objective is, and never at the same time as it.
struct RowFunction {
  int row = 0;  // an index into Problem::rows
  Objective function;
  std::vector<int> columns;  // the variables that the function gets, ascending; if empty, it gets all
  int node = -1;             // internal: the function as a node of Problem::formula
};

// A part of an objective. Its function gets the variables `columns` alone, in that order, and is called as an objective
// is.
struct Summand {
  Objective function;
  std::vector<int> columns;
};

enum class Sense { kMaximize, kMinimize };

struct Formula;  // internal

struct Problem {
  Sense sense = Sense::kMaximize;
  std::vector<Variable> variables;
  std::vector<Row> rows;
  Objective objective;
  std::shared_ptr<const Formula> formula;       // the same objective as an expression; only the .nl reader sets it
  std::vector<RowFunction> row_functions = {};  // at most one for each row
  // In place of `objective`: it is their sum, plus slope * x for each variable that has a slope, and so is in none.
  std::vector<Summand> summands = {};
  // No function fills its gradient. They are then called with whole values of the integer variables only.
  bool values_only = false;
};

// The fields have the names of the options, which docs/options.md describes.
struct Options {
  double mipgap = 1e-4;
  double mipgapabs = 1e-6;
  double feastol = 1e-6;
  double timelim = kInfinity;
  double nodelim = kInfinity;
  double evallim = kInfinity;
  double memlim = kInfinity;
  std::string method = "auto";
  std::string disable;
  int check = 1;
  int structure = 1;
  int concave = 0;
  int relax = 0;
  int seed = 0;
  int threads = 0;
  std::string checkpoint;
  double checkpoint_interval = 60;
  std::string resume;
  // solve() reads and prints nothing, and so leaves these to its callers.
  int outlev = 1;
  std::string logfile;
  std::string report;
  int objno = 1;
  int wantsol = 1;
  int bestbound = 1;
  int return_mipgap = 3;
};

enum class Status {
  kOptimal,
  kInfeasible,
  kUnbounded,
  kInterrupted,
  kTimeLimit,
  kEvaluationLimit,
  kNodeLimit,
  kMemoryLimit,
  kStalled,          // the method can do no more, and a gap is left
  kUnsupported,      // the model has something that drmax does not solve
  kOutsideClass,     // a witness shows that the objective, or a row that the bounds have used, is not of the class
  kObjectiveFailed,  // the objective reported an error, or its derivatives are wrong
  kBadInput,         // what the callers of solve() make of an InputError
  kFailed,           // and of a fault in drmax or in one of its libraries
};

// What is known of the class of the objective and the nonlinear rows, on which every bound rests: the weakest of them.
enum class Assumption { kUnchecked, kSampled, kProved };

// The state of the search. Here and in Result, values are in the problem's own sense.
struct Progress {
  double seconds = 0;
  std::int64_t nodes = 0;
  std::int64_t open_nodes = 0;
  std::int64_t evaluations = 0;
  std::optional<double> objective;
  std::optional<double> bound;  // absent while it is infinite
  std::vector<double> x;        // the best point, for Hooks::progress; empty in a trace
};

// Rows, and bounds of variables, that no point meets together. Integrality and ordered sets count as always there.
struct Conflict {
  std::vector<int> rows;
  std::vector<int> lower_bounds;
  std::vector<int> upper_bounds;
};

struct Result {
  Status status = Status::kBadInput;
  std::string reason;         // why a solve was refused or stalled, or the problem is infeasible; otherwise empty
  std::vector<double> x;      // the best point, or empty
  std::vector<double> duals;  // at x, the rate at which the objective grows with each row's side; or empty
  std::optional<double> objective;
  std::optional<double> bound;  // absent if infinite, unknown or withdrawn
  double violation = 0;         // of the rows by x, as `feastol` measures it
  Assumption assumption = Assumption::kUnchecked;
  bool concave = false;        // the class that the bound rests on is "concave", not "DR-submodular"
  std::vector<int> reflected;  // the variables that were reflected to reach the class
  std::int64_t nodes = 0;
  std::int64_t evaluations = 0;
  double seconds = 0;
  std::vector<Progress> trace;
  int nonlinear_rows = 0;  // those on whose class the bound rests, or the status kInfeasible
  bool general = false;    // the class is "general": the bound needs none of the formulas
  Conflict conflict = {};  // of an infeasible problem: a small one, or empty if none was found in time
};

// Ways to watch and stop a solve. All are optional, and are called on the thread that called solve().
struct Hooks {
  // Called at each better point, and about ten times a second. Returning false ends the solve as interrupted.
  std::function<bool(const Progress&)> progress;
  // A line for the log, such as how the class was proved.
  std::function<void(std::string_view)> note;
  // The box of each node that is searched. Setting it keeps the search to one thread.
  std::function<void(std::span<const double> lower, std::span<const double> upper)> node;
  // Ends the solve as interrupted once it is true. A signal handler may set it.
  const std::atomic<bool>* interrupt = nullptr;
  // The moment from which `timelim` and all reported times count; by default, the call of solve().
  std::optional<std::chrono::steady_clock::time_point> start;
};

// Limits, infeasibility and refusals are results. Throws InputError for a malformed problem or option.
// Several threads may each run a solve of their own.
[[nodiscard]] Result solve(const Problem& problem, const Options& options = {}, const Hooks& hooks = {});

}  // namespace drmax

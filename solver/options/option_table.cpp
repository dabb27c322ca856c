#include "solver/options/option_table.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>
#include <variant>

#include "solver/base/words.h"

namespace drmax {
namespace {

// The values that an option may take.
struct Domain {
  double least = 0;
  double most = kInfinity;
  bool whole = false;
  std::string_view choices;  // of a text, separated by spaces; empty for a path
  bool list = false;         // any number of the choices, separated by commas
};

constexpr Domain between(double least, double most) { return {least, most}; }
constexpr Domain whole(double least, double most) { return {least, most, true}; }
constexpr Domain one_of(std::string_view choices) { return {.choices = choices}; }
constexpr Domain some_of(std::string_view choices) { return {.choices = choices, .list = true}; }
constexpr Domain kPath;
constexpr double kHuge = std::numeric_limits<double>::max();

struct Option {
  std::string_view names;  // the name, then its synonyms
  std::variant<double Options::*, int Options::*, std::string Options::*> field;
  Domain domain;
  std::string_view help;

  [[nodiscard]] std::string_view name() const { return names.substr(0, names.find(' ')); }
};

constexpr std::array kTable{
    Option{"mipgap mip:gap", &Options::mipgap, between(0, kHuge),
           "Relative gap. The search stops when |bound - objective| <= max(mipgapabs, mipgap * |objective|)."},
    Option{"mipgapabs mip:gapabs", &Options::mipgapabs, between(0, kHuge), "Absolute gap; see mipgap."},
    Option{"feastol alg:feastol", &Options::feastol, between(1e-12, 0.1),
           "How far the returned point may violate a row."},
    Option{"timelim timelimit lim:time", &Options::timelim, between(0, kInfinity),
           "Limit on wall-clock seconds, reading included."},
    Option{"nodelim nodelimit lim:nodes", &Options::nodelim, whole(0, kInfinity), "Limit on the nodes searched."},
    Option{"evallim", &Options::evallim, whole(0, kInfinity),
           "Limit on evaluations of the objective. A value with its gradient counts once."},
    Option{"memlim", &Options::memlim, between(1, kInfinity), "Limit on the resident memory of the process, in MB."},
    Option{"method", &Options::method, one_of("auto exact envelope sbb"),
           "auto is the fastest. exact, envelope and sbb are Algorithms 1, 2 and 3 of Medal and Ahanor, for "
           "non-decreasing objectives of continuous variables."},
    Option{"disable", &Options::disable, some_of("twosided sections contraction ipopt local"),
           "Parts of method=auto to leave out, to measure what they buy."},
    Option{"check", &Options::check, whole(0, 2),
           "How the objective's class is checked. 0: not at all. 1: by a proof, or else by samples. "
           "2: by a proof, or else a formula gets the general bounds and a black box is refused."},
    Option{"structure", &Options::structure, whole(0, 1),
           "1: use the objective's formula for proofs, bounds and evaluation. 0: use values and gradients alone."},
    Option{"concave", &Options::concave, whole(0, 1),
           "1 states that the objective is concave (convex, if minimised), so that it need not be DR-submodular. "
           "The statement is checked like the class."},
    Option{"relax alg:relax", &Options::relax, whole(0, 1),
           "1 treats integer variables as continuous, and drops ordered sets."},
    Option{"seed tech:seed", &Options::seed, whole(0, INT_MAX), "Seed of the samples and of the starting points."},
    Option{"threads tech:threads", &Options::threads, whole(0, 1024),
           "Threads of the search. 0 starts with one, and takes every core once the search has proved long."},
    Option{"checkpoint", &Options::checkpoint, kPath,
           "File in which the search is saved, at intervals and at its end."},
    Option{"checkpoint_interval", &Options::checkpoint_interval, between(0, kInfinity),
           "Seconds between two saves of the search."},
    Option{"resume", &Options::resume, kPath, "Checkpoint from which the search goes on."},
    Option{"objno obj:no", &Options::objno, whole(0, INT_MAX),
           "Which objective of the .nl file to optimise, counted from 1. 0 asks only for a feasible point."},
    Option{"outlev tech:outlev", &Options::outlev, whole(0, 2),
           "0: print only the final message. 1: also a progress table and a summary. "
           "2: more rows in the table, and every variable in the summary."},
    Option{"logfile tech:logfile", &Options::logfile, kPath, "File that receives the log, even with outlev=0."},
    Option{"report", &Options::report, kPath, "File that receives the result as JSON."},
    Option{"wantsol tech:wantsol", &Options::wantsol, whole(0, 15),
           "Without -AMPL, the sum of 1: write the .sol file; 2: print every variable; 4: print the duals; "
           "8: do not print the final message."},
    Option{"bestbound mip:bestbound", &Options::bestbound, whole(0, 1), "1 returns the suffix bestbound."},
    Option{"return_mipgap mip:return_gap", &Options::return_mipgap, whole(0, 7),
           "The sum of 1: return the suffix relmipgap; 2: return absmipgap; 4: leave the gap out of the message."},
};

std::string describe(const Option& option) {
  const Domain& domain = option.domain;
  if (std::holds_alternative<std::string Options::*>(option.field)) {
    if (domain.choices.empty()) return "a path";
    return fmt::format("{} {}", domain.list ? "a comma-separated list from" : "one of",
                       fmt::join(split(domain.choices, ' '), ", "));
  }
  if (domain.whole && domain.most == 1) return "0 or 1";
  const char* kind = domain.whole ? "a whole number" : "a number";
  if (domain.most >= kHuge) return fmt::format("{} from {} up", kind, domain.least);
  return fmt::format("{} from {} to {}", kind, domain.least, domain.most);
}

[[noreturn]] void reject(const Option& option, std::string_view value, std::string_view hint = "") {
  throw InputError(
      fmt::format("The option {} must be {}, not {}.{}", option.name(), describe(option), in_quotes(value), hint));
}

bool admits(const Domain& domain, double value) {
  return value >= domain.least && value <= domain.most && (!domain.whole || value == std::floor(value));
}

bool admits(const Domain& domain, const std::string& value) {
  if (domain.choices.empty()) return value.find('\0') == std::string::npos;
  const auto choices = split(domain.choices, ' ');
  const auto is_choice = [&](std::string_view word) { return std::ranges::find(choices, word) != choices.end(); };
  return domain.list ? std::ranges::all_of(split(value, ','), is_choice) : is_choice(value);
}

void assign(const Option& option, std::string_view text, std::string& field) {
  std::string value(text);
  if (!option.domain.choices.empty()) {
    value = lower_case(text);
    std::erase(value, ' ');
  }
  if (!admits(option.domain, value)) reject(option, text);
  field = value;
}

template <typename Number>
void assign(const Option& option, std::string_view text, Number& field) {
  const std::string word = lower_case(trimmed(text));
  if (word.empty()) throw InputError(fmt::format("The option {0} needs a value: write {0}=VALUE.", option.name()));
  const bool is_switch = option.domain.whole && (word == "true" || word == "false");  // as Python and Julia write them
  const std::optional<double> value = is_switch ? std::optional<double>(word == "true") : parse_number(word);
  if (!value || !admits(option.domain, *value)) {
    reject(option, text,
           word.find(',') == std::string::npos ? "" : " Write numbers with a decimal point and no commas.");
  }
  field = static_cast<Number>(*value);
}

std::string value_text(const Options& options, const Option& option) {
  return std::visit([&](auto field) { return fmt::format("{}", options.*field); }, option.field);
}

// Other solvers' names, such as relgap and max_time, are known by their topic.
bool share_topic(std::string_view a, std::string_view b) {
  const auto in_both = [&](const char* topic) { return a.find(topic) != a.npos && b.find(topic) != b.npos; };
  return std::ranges::any_of(std::array{"gap", "time", "node", "eval", "mem", "tol", "thread", "seed"}, in_both);
}

// The option whose name or synonym is most like `name`.
const Option& nearest_option(std::string_view name) {
  constexpr int kLongestCompared = 40;
  const auto distance = [&](const Option& option) {
    int least = INT_MAX;
    for (const std::string_view known : split(option.names, ' ')) {
      const int edits = edit_distance(name.substr(0, kLongestCompared), known);
      least = std::min(least, share_topic(name, known) ? edits : edits + kLongestCompared);
    }
    return least;
  };
  return *std::ranges::min_element(kTable, {}, distance);
}

const Option& option_named(std::string_view name) {
  const std::string key = lower_case(name);
  for (const Option& option : kTable) {
    for (std::string_view rest = option.names; !rest.empty();) {
      if (take_word(rest, " ") == key) return option;
    }
  }
  throw InputError(fmt::format("There is no option {}. Did you mean {}? `drmax -=` lists the options.", in_quotes(name),
                               nearest_option(key).name()));
}

bool is_quote(char c) { return c == '"' || c == '\''; }

}  // namespace

void validate(const Options& options) {
  for (const Option& option : kTable) {
    const bool valid = std::visit([&](auto field) { return admits(option.domain, options.*field); }, option.field);
    if (!valid) reject(option, value_text(options, option));
  }
}

void set_option(Options& options, std::string_view name, std::string_view value) {
  const Option& option = option_named(name);
  std::visit([&](auto field) { assign(option, value, options.*field); }, option.field);
}

void apply_assignment(Options& options, std::string_view assignment) {
  const std::size_t equals = assignment.find('=');
  std::string_view value = equals == assignment.npos ? "" : trimmed(assignment.substr(equals + 1));
  if (value.size() >= 2 && is_quote(value.front()) && value.back() == value.front()) {
    value = value.substr(1, value.size() - 2);
  }
  set_option(options, trimmed(assignment.substr(0, equals)), value);
}

std::vector<std::string> split_assignments(std::string_view text) {
  std::vector<std::string> assignments;
  while (!(text = trimmed(text)).empty()) {
    const std::string_view name = text.substr(0, text.find_first_of("= \t\r\n"));
    text = trimmed(text.substr(name.size()));
    if (text.starts_with('=')) text = trimmed(text.substr(1));
    std::string_view value = text.substr(0, text.find_first_of(" \t\r\n"));
    if (!value.empty() && is_quote(value.front())) {
      const std::size_t end = text.find(value.front(), 1);
      if (end == text.npos)
        throw InputError(fmt::format("The value of the option {} lacks its closing quote.", in_quotes(name)));
      value = text.substr(0, end + 1);
    } else if (const std::size_t equals = value.find('='); equals != value.npos) {
      // An empty value is followed at once by the next assignment.
      const bool adjoins = value.data() == name.data() + name.size() + 1 && *(value.data() - 1) == '=';
      if (!adjoins) value = "";
    }
    text.remove_prefix(value.size());
    assignments.push_back(fmt::format("{}={}", name, value));
  }
  return assignments;
}

bool is_disabled(const Options& options, std::string_view part) {
  const auto parts = split(options.disable, ',');
  return std::ranges::find(parts, part) != parts.end();
}

std::vector<std::string> changed_options(const Options& options) {
  const Options defaults;
  std::vector<std::string> changed;
  for (const Option& option : kTable) {
    if (std::visit([&](auto field) { return options.*field == defaults.*field; }, option.field)) continue;
    changed.push_back(fmt::format("{}={}", option.name(), value_text(options, option)));
  }
  return changed;
}

std::vector<OptionDescription> describe_options() {
  std::vector<OptionDescription> descriptions;
  for (const Option& option : kTable) {
    const auto names = split(option.names, ' ');
    descriptions.push_back({std::string(option.name()),
                            {names.begin() + 1, names.end()},
                            describe(option),
                            value_text(Options{}, option),
                            std::string(option.help)});
  }
  return descriptions;
}

}  // namespace drmax

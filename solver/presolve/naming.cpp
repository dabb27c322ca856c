#include "solver/presolve/naming.h"

#include <deque>

#include "solver/expression/algebra/elementary.h"
#include "solver/expression/excerpt.h"
#include "solver/expression/proof/ranges.h"

namespace drmax {
namespace {

// Written out, such a chain grows with the square of its length. Past these lengths it stays as it is.
constexpr int kDeepestSum = 1000;
constexpr int kDeepestArgument = 16;

// A row counts once it is nonlinear, or holds a named variable. Rows that leave no choice go first, so that a
// triangular system is solved in its order.
class NameFinder {
 public:
  NameFinder(Workpiece& work, const AffinePart& objective)
      : work_(work),
        box_(work.box()),
        objective_(objective),
        ranges_(work.graph(), box_),
        columns_(box_.size()),
        rows_(work.rows.size()) {
    for (const auto& [i, slope] : objective.linear)
      columns_[i].gain = work.sense() == Sense::kMaximize ? slope : -slope;
    for (const int i : objective.nonlinear) columns_[i].nonlinear = true;
    for (const OrderedSet& set : work.formula().sets) {
      for (const int i : set.members) columns_[i].stays = true;
    }
    if (work.options.is_general) keep_arguments_of_jumps();
    for (int k = 0; k < rows_.size(); ++k) read_row(k);
  }

  std::vector<Naming> run() && {
    const auto is_free = [&](Entry entry) { return finite_bounds(entry.column) == 0; };
    for (int k = 0; k < rows_.size(); ++k) {
      const std::vector<Entry>& entries = work_.rows[k].entries;
      if (work_.is_curved(k) || (work_.options.opens_linear_names && is_equality(k) &&
                                 (linear_name(entries) || std::ranges::any_of(entries, is_free))))
        wake(k);
    }
    while (!forced_.empty() || !open_.empty()) {
      work_.limits.check();
      std::deque<int>& queue = forced_.empty() ? open_ : forced_;
      const int k = queue.front();
      queue.pop_front();
      if (!rows_[k].used) consider(k);
    }
    return in_order();
  }

 private:
  struct Column {
    std::vector<Entry> rows;
    double gain = 0;  // the slope of what is maximised
    bool nonlinear = false;
    bool in_a_value = false;
    bool stays = false;
    int naming = -1;
    int seen = -1;
    int depth = 0;
  };
  struct Line {
    std::vector<int> nonlinear;
    int choices = 0;
    bool awake = false;
    bool used = false;
  };

  // The value of z in 49 z = x y would be rounded, and might so fall on the other side of a jump.
  void keep_arguments_of_jumps() {
    const Graph& graph = work_.graph();
    std::vector<Entry> arguments;
    for (NodeId id = 0; id < graph.size(); ++id) {
      if (jumps(graph.op(id)) || graph.op(id) == Op::kAtan2) arguments.push_back({id, 1});
      if (graph.op(id) == Op::kIf) arguments.push_back({graph.operands(id)[0], 1});
    }
    for (const int i : support_of(graph, arguments)) columns_[i].stays = true;
  }

  void read_row(int k) {
    work_.limits.check();
    rows_[k].nonlinear = support_of(work_.graph(), work_.atoms[k]);
    for (const int i : rows_[k].nonlinear) columns_[i].nonlinear = true;
    for (const auto& [i, value] : work_.rows[k].entries) {
      columns_[i].rows.push_back({k, value});
      rows_[k].choices += may_name(k, i) ? 1 : 0;
    }
  }

  [[nodiscard]] bool may_name(int k, int i) const {
    return !work_.is_whole(i) && !box_.fixed(i) && columns_[i].naming < 0 && !columns_[i].stays &&
           !std::ranges::binary_search(rows_[k].nonlinear, i);
  }
  [[nodiscard]] bool is_equality(int k) const {
    return work_.rows[k].lower == work_.rows[k].upper && std::isfinite(work_.rows[k].lower);
  }
  [[nodiscard]] bool is_single(int i) const { return !columns_[i].nonlinear && columns_[i].rows.size() == 1; }
  [[nodiscard]] int finite_bounds(int i) const {
    return (std::isfinite(work_.variables[i].lower) ? 1 : 0) + (std::isfinite(work_.variables[i].upper) ? 1 : 0);
  }

  void wake(int k) {
    if (is_equality(k) && rows_[k].choices == 1) forced_.push_back(k);
    if (!std::exchange(rows_[k].awake, true)) open_.push_back(k);
  }

  [[nodiscard]] std::vector<int> variables_of(int k, int but) const {
    std::vector<int> variables = rows_[k].nonlinear;
    for (const Entry& entry : work_.rows[k].entries) {
      if (entry.column != but) variables.push_back(entry.column);
    }
    return variables;
  }

  // The row's entries that it could define, but for those on which a named variable in it depends.
  std::vector<Entry> candidates(int k) {
    std::vector<Entry> entries = work_.rows[k].entries;
    std::erase_if(entries, [&](Entry entry) { return !may_name(k, entry.column); });
    if (std::ranges::none_of(entries, [&](Entry entry) { return columns_[entry.column].in_a_value; })) return entries;
    ++search_;
    for (std::vector<int> pending = variables_of(k, -1); !pending.empty();) {
      const int naming = columns_[pending.back()].naming;
      pending.pop_back();
      if (naming < 0) continue;
      for (const int i : namings_[naming].variables) {
        if (std::exchange(columns_[i].seen, search_) != search_) pending.push_back(i);
      }
    }
    std::erase_if(entries, [&](Entry entry) { return columns_[entry.column].seen == search_; });
    return entries;
  }

  void consider(int k) {
    std::vector<Entry> entries = candidates(k);
    std::ranges::stable_sort(entries, {}, [&](Entry entry) { return finite_bounds(entry.column); });
    if (!is_equality(k)) {
      for (const Entry& entry : entries) {
        if (is_single(entry.column) && tries_inequality(k, entry)) return;
        if ((work_.options.from_paper() || work_.options.opens_linear_names) && tries_least_of_rows(entry.column))
          return;
      }
    } else if (const std::optional<Entry> chosen = choose(entries)) {
      Column& column = columns_[chosen->column];
      const int depth = depth_of(k, chosen->column);
      if (depth > (column.nonlinear && !work_.is_curved(k) ? kDeepestArgument : kDeepestSum)) return;
      column.depth = depth;
      accept(naming_by(k, *chosen, work_.rows[k].lower));
    }
  }

  // An argument of a nonlinear function that has no box of its own.
  [[nodiscard]] std::optional<Entry> linear_name(std::span<const Entry> entries) const {
    for (const Entry& entry : entries) {
      if (columns_[entry.column].nonlinear && !work_.is_whole(entry.column) && finite_bounds(entry.column) < 2)
        return entry;
    }
    return std::nullopt;
  }

  // Among several, one that costs no new row: a free variable, a slack, or the only one that is in no other row.
  [[nodiscard]] std::optional<Entry> choose(const std::vector<Entry>& entries) const {
    if (entries.size() == 1) return entries[0];
    const auto first = [&](const auto& suits) {
      const auto found = std::ranges::find_if(entries, suits, &Entry::column);
      return found == entries.end() ? std::nullopt : std::optional(*found);
    };
    const auto has_cost = [&](int i) { return is_single(i) && columns_[i].gain != 0; };
    if (auto free = first([&](int i) { return is_single(i) && finite_bounds(i) == 0; })) return free;
    if (auto slack = first([&](int i) { return is_single(i) && !has_cost(i) && finite_bounds(i) == 1; })) return slack;
    if (std::ranges::count_if(entries, has_cost, &Entry::column) == 1) return first(has_cost);
    if (auto free = first([&](int i) { return !columns_[i].nonlinear && finite_bounds(i) == 0; })) return free;
    return work_.options.opens_linear_names ? linear_name(entries) : std::nullopt;
  }

  // How many links of a chain, up to row k and variable i, are linear rows or leave a row for their bounds.
  [[nodiscard]] int depth_of(int k, int i) const {
    int depth = 0;
    for (const Entry& entry : work_.rows[k].entries) depth = std::max(depth, columns_[entry.column].depth);
    return work_.is_curved(k) && finite_bounds(i) == 0 ? depth : depth + 1;
  }

  // A bound that may stop the variable short of the row would put a kink into the objective, so then the row stays.
  bool tries_inequality(int k, Entry entry) {
    const Row& row = work_.rows[k];
    const int i = entry.column;
    const auto side_met = [&](double push) { return push * entry.value > 0 ? row.upper : row.lower; };
    const double gain = columns_[i].gain;
    const double push = (gain == 0 ? std::isfinite(side_met(1)) : gain > 0) ? 1 : -1;
    if (!std::isfinite(side_met(push)) || row.lower > row.upper) return false;
    Naming naming = naming_by(k, entry, side_met(push));
    naming.push = push;
    const double cap = push > 0 ? work_.variables[i].upper : work_.variables[i].lower;
    const auto is_bounded = [&](int j) { return box_.bounded(j); };
    const bool may_stop_short =
        std::isinf(side_met(-push)) &&
        (gain == 0 || (is_objective(objective_, i) && std::ranges::all_of(naming.variables, is_bounded)));
    if (!may_stop_short && std::isfinite(cap) && (range_over_box(naming.value) * push).hi > push * cap) return false;
    accept(std::move(naming));
    return true;
  }

  bool tries_least_of_rows(int i) {
    if (columns_[i].nonlinear || columns_[i].stays || columns_[i].gain == 0) return false;
    const double push = columns_[i].gain > 0 ? 1 : -1;
    std::optional<Naming> naming;
    for (const auto& [other, value] : columns_[i].rows) {
      const Row& row = work_.rows[other];
      const double side = push * value > 0 ? row.upper : row.lower;
      const auto is_named = [&](int j) { return columns_[j].naming >= 0; };
      if (rows_[other].used || std::isinf(side) || std::isfinite(row.upper - row.lower) ||
          std::ranges::any_of(variables_of(other, i), is_named))
        return false;
      Naming own = naming_by(other, {i, value}, side);
      if (!naming) {
        naming = std::move(own);
        continue;
      }
      naming->variables.insert(naming->variables.end(), own.variables.begin(), own.variables.end());
      naming->other_values.push_back(std::move(own.value));
      naming->other_rows.push_back(other);
    }
    if (!naming) return false;
    if (const double cap = push > 0 ? work_.variables[i].upper : work_.variables[i].lower; std::isfinite(cap))
      naming->other_values.push_back({cap});
    naming->push = push;
    for (const int other : naming->other_rows) rows_[other].used = true;
    accept(*std::move(naming));
    return true;
  }

  Interval range_over_box(const LinearForm& form) {
    Interval range = form.constant;
    for (const auto& [i, value] : form.linear) range += Interval(box_.lower[i], box_.upper[i]) * value;
    for (const auto& [node, value] : form.atoms) range += ranges_[node].value_or(kReals) * value;
    return range;
  }

  [[nodiscard]] Naming naming_by(int k, Entry entry, double side) const {
    Naming naming{entry.column, k, work_.body(k)};
    std::erase_if(naming.value.linear, [&](Entry other) { return other.column == entry.column; });
    naming.value.constant = side / entry.value;
    for (Entry& other : naming.value.linear) other.value /= -entry.value;
    for (Entry& atom : naming.value.atoms) atom.value /= -entry.value;
    for (const Entry& use : columns_[entry.column].rows) naming.weight = std::max(naming.weight, std::abs(use.value));
    naming.variables = variables_of(k, entry.column);
    return naming;
  }

  void accept(Naming naming) {
    const int i = naming.column;
    rows_[naming.row].used = true;
    for (const int j : naming.variables) columns_[j].in_a_value = true;
    for (const Entry& use : columns_[i].rows) {
      rows_[use.column].choices -= may_name(use.column, i) ? 1 : 0;
      wake(use.column);
    }
    columns_[i].naming = static_cast<int>(namings_.size());
    namings_.push_back(std::move(naming));
  }

  std::vector<Naming> in_order() {
    std::vector<int> waiting_for(namings_.size());
    std::vector<std::vector<int>> users(namings_.size());
    std::vector<int> order;
    for (int n = 0; n < namings_.size(); ++n) {
      for (const int i : namings_[n].variables) {
        if (columns_[i].naming < 0) continue;
        users[columns_[i].naming].push_back(n);
        ++waiting_for[n];
      }
      if (waiting_for[n] == 0) order.push_back(n);
    }
    std::vector<Naming> ordered;
    while (ordered.size() < order.size()) {
      const int n = order[ordered.size()];
      ordered.push_back(std::move(namings_[n]));
      for (const int user : users[n]) {
        if (--waiting_for[user] == 0) order.push_back(user);
      }
    }
    return ordered;
  }

  const Workpiece& work_;
  const Box& box_;
  const AffinePart& objective_;
  Ranges ranges_;
  std::vector<Column> columns_;
  std::vector<Line> rows_;
  std::deque<int> forced_;
  std::deque<int> open_;
  std::vector<Naming> namings_;
  int search_ = 0;
};

}  // namespace

std::vector<Naming> find_namings(Workpiece& work, const AffinePart& objective) {
  return NameFinder(work, objective).run();
}

}  // namespace drmax

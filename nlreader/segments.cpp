#include "nlreader/segments.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "nlreader/expression_reader.h"
#include "nlreader/integers.h"
#include "nlreader/ordered_sets.h"
#include "nlreader/size_limits.h"

namespace drmax::nl {
namespace {

constexpr unsigned kRecordsBetweenChecks = 1 << 14;

class SegmentReader {
 public:
  SegmentReader(Tokens& tokens, Contents& contents, const Limits& limits)
      : tokens_(tokens),
        header_(contents.header),
        contents_(contents),
        limits_(limits),
        expressions_(tokens, header_, contents.expressions, limits),
        logical_rows_(header_.logical_rows, kUnread),
        last_list_(header_.variables, -1) {}

  void read_all() {
    while (!tokens_.at_end()) {
      tick();
      read_segment();
    }
    check_complete();
    check_columns();
  }

 private:
  void read_segment() {
    // clang-format off
    switch (tokens_.key("a segment")) {
      case 'C': return read_expression(contents_.rows[row_index()].body.expression);
      case 'L': return read_expression(logical_rows_[tokens_.index("the index of a logical constraint", header_.logical_rows)]);
      case 'O': return read_objective();
      case 'V': return expressions_.read_defined_variable();
      case 'F': return read_function();
      case 'J': return read_linear_part(contents_.rows[row_index()].body, row_nonzeros_, header_.row_nonzeros);
      case 'G': return read_linear_part(contents_.objectives[objective_index()].body, objective_nonzeros_, header_.objective_nonzeros);
      case 'r': return read_row_sides();
      case 'b': return read_variable_bounds();
      case 'k': return read_column_counts(/*cumulative=*/true);
      case 'K': return read_column_counts(/*cumulative=*/false);
      case 'x': return read_starting_point();
      case 'd': return skip_starting_duals();
      case 'S': return read_suffix();
      default: tokens_.fail_expecting("the letter of a segment");
    }
    // clang-format on
  }

  int row_index() { return tokens_.index("the index of a row", header_.rows); }
  int objective_index() { return tokens_.index("the index of an objective", header_.objectives); }
  int variable_index() { return tokens_.index("the index of a variable", header_.variables); }

  // AMPL miscounts the nonzeros of a model with logical constraints. It is refused for these, not as damaged.
  [[nodiscard]] bool counts_are_exact() const { return header_.logical_rows == 0; }

  void tick() {
    if (++records_ % kRecordsBetweenChecks == 0) limits_.check();
  }

  // Ends the segment's first record, and calls `read_record(k)` for each of the others.
  template <typename Read>
  void for_records(int count, const char* what, Read read_record) {
    tokens_.end();
    for (int k = 0; k < count; ++k) {
      tick();
      tokens_.begin(what);
      read_record(k);
      tokens_.end();
    }
  }

  void refuse_repeat(bool seen) const {
    if (seen) tokens_.fail("this segment comes a second time. The file is damaged: write it again");
  }

  void read_expression(NodeId& root) {
    refuse_repeat(root != kUnread);
    tokens_.end();
    root = expressions_.read();
  }

  void read_objective() {
    Contents::Goal& objective = contents_.objectives[objective_index()];
    objective.sense = tokens_.count("the objective's sense", 1) == 1 ? Sense::kMaximize : Sense::kMinimize;
    read_expression(objective.body.expression);
  }

  void read_function() {
    std::string& name =
        contents_.expressions.calls.functions[tokens_.index("the index of a function", header_.functions)];
    refuse_repeat(!name.empty());
    tokens_.integer("the function's type");
    tokens_.integer("the function's number of arguments");
    name = tokens_.name("the function's name");
    tokens_.end();
  }

  void read_linear_part(Body& body, int& nonzeros, int declared) {
    refuse_repeat(!body.linear.empty());
    const int count = tokens_.count("the number of coefficients", header_.variables);
    nonzeros += count;
    if (nonzeros > (counts_are_exact() ? declared : kMostNonzeros))
      tokens_.fail(fmt::format("there are more coefficients than the {} of the header", declared));
    body.linear.reserve(count);
    ++lists_;
    for_records(count, "the rest of a list of coefficients", [&](int) {
      const int column = variable_index();
      if (last_list_[column] == lists_) tokens_.fail(fmt::format("the variable {} has a second coefficient", column));
      last_list_[column] = lists_;
      body.linear.push_back({column, tokens_.finite_number("a coefficient")});
    });
  }

  void read_interval(char kind, double& lower, double& upper) {
    if (kind < '0' || kind > '4') tokens_.fail_expecting("a kind of bound from 0 to 4");
    lower = kind == '0' || kind == '2' || kind == '4' ? tokens_.number("a bound") : -kInfinity;
    upper = kind == '0' || kind == '1' ? tokens_.number("a bound") : kind == '4' ? lower : kInfinity;
    if (lower == kInfinity || upper == -kInfinity)
      tokens_.fail("a bound is infinite on the wrong side. Check the model's data");
  }

  void read_row_sides() {
    refuse_repeat(std::exchange(has_sides_, true));
    for_records(header_.rows, "the sides of the last rows", [&](int k) {
      Contents::Constraint& row = contents_.rows[k];
      const char kind = tokens_.key("a kind of bound");
      row.complementarity = kind == '5';
      if (!row.complementarity) return read_interval(kind, row.lower, row.upper);
      tokens_.integer("a kind of complementarity");
      tokens_.count("the complementary variable", header_.variables);
    });
  }

  void read_variable_bounds() {
    refuse_repeat(std::exchange(has_bounds_, true));
    for_records(header_.variables, "the bounds of the last variables", [&](int k) {
      read_interval(tokens_.key("a kind of bound"), contents_.variables[k].lower, contents_.variables[k].upper);
    });
  }

  void read_column_counts(bool cumulative) {
    refuse_repeat(!column_ends_.empty());
    column_ends_at_ = tokens_.rest();
    const int count = tokens_.integer("the number of column counts");
    if (count != header_.variables - 1) {
      tokens_.fail(fmt::format("{} column counts do not fit the header's {} variables", count, header_.variables));
    }
    for_records(count, "the last column counts",
                [&](int) { column_ends_.push_back(tokens_.integer("a column count")); });
    if (!cumulative) std::partial_sum(column_ends_.begin(), column_ends_.end(), column_ends_.begin());
  }

  void read_starting_point() {
    for_records(tokens_.count("the number of starting values", header_.variables), "the last starting values",
                [&](int) {
                  Variable& variable = contents_.variables[variable_index()];
                  variable.start = tokens_.hint("a starting value");
                });
  }

  void skip_starting_duals() {
    for_records(tokens_.count("the number of starting duals", header_.rows), "the last starting duals", [&](int) {
      row_index();
      tokens_.hint("a starting dual");
    });
  }

  void read_suffix() {
    constexpr int kReal = 4;
    const std::array sizes{header_.variables, header_.rows + header_.logical_rows, header_.objectives, 1};
    const int kind = tokens_.count("the kind of a suffix", INT32_MAX);
    const int size = sizes[kind % sizes.size()];
    const int count = tokens_.count("the number of a suffix's values", size);
    const std::string_view name = tokens_.name("the name of a suffix");
    const bool is_of_sets = kind % sizes.size() == 0 && declares_sets(name);
    std::vector<double> values(is_of_sets ? size : 0);
    bool has_value = false;
    for_records(count, "the last values of a suffix", [&](int) {
      const int index = tokens_.index("the index of a suffix's value", size);
      // Pyomo writes whatever it was given, so in text even a whole suffix may have a decimal point.
      const bool is_real = (kind & kReal) != 0 || !tokens_.is_binary();
      const std::optional<double> value = !is_real     ? tokens_.integer("a value")
                                          : is_of_sets ? tokens_.finite_number("a value")
                                                       : tokens_.hint("a value");
      has_value |= value != 0.0;
      if (is_of_sets) values[index] = value.value_or(0);
    });
    if (has_value) contents_.suffixes.emplace_back(name);
    if (has_value && is_of_sets) contents_.set_suffixes[std::string(name)] = std::move(values);
  }

  void check_complete() const {
    const auto require = [&](bool present, const char* what) { present ? void() : tokens_.fail_at_end(what); };
    const auto is_read = [](const auto& item) { return item.body.expression != kUnread; };
    require(expressions_.has_all_defined_variables(), "all its defined variables (V segments)");
    require(std::ranges::all_of(contents_.rows, is_read), "an expression for each row (C segments)");
    require(std::ranges::count(logical_rows_, kUnread) == 0, "all its logical constraints (L segments)");
    require(std::ranges::all_of(contents_.objectives, is_read), "all its objectives (O segments)");
    require(has_sides_ || header_.rows == 0, "the sides of the rows (r segment)");
    require(has_bounds_, "the bounds of the variables (b segment)");
    require(row_nonzeros_ == header_.row_nonzeros, "all the rows' coefficients (J segments)");
    require(objective_nonzeros_ == header_.objective_nonzeros || !counts_are_exact(),
            "all the objectives' coefficients (G segments)");
  }

  // The k segment repeats what the J segments say, and so gives away a damaged index.
  void check_columns() const {
    std::vector<int> ends(header_.variables);
    for (const Contents::Constraint& row : contents_.rows) {
      for (const Entry& entry : row.body.linear) ++ends[entry.column];
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    const auto column = std::ranges::mismatch(column_ends_, ends).in1 - column_ends_.begin();
    if (column == column_ends_.size()) return;
    tokens_.fail_at(column_ends_at_.data(),
                    fmt::format("the k and J segments disagree on how many rows have the variable {}. "
                                "The file is damaged: write it again",
                                column));
  }

  Tokens& tokens_;
  const Header& header_;
  Contents& contents_;
  const Limits& limits_;
  ExpressionReader expressions_;
  std::vector<NodeId> logical_rows_;
  std::vector<std::int64_t> column_ends_;
  std::string_view column_ends_at_;
  std::vector<int> last_list_;  // for each variable, the last list of coefficients that had it
  int lists_ = 0;
  int row_nonzeros_ = 0;
  int objective_nonzeros_ = 0;
  bool has_sides_ = false;
  bool has_bounds_ = false;
  unsigned records_ = 0;
};

}  // namespace

Contents read_segments(Tokens& tokens, const Header& header, const Limits& limits) {
  // Each of these takes a byte at least. So a small file cannot make us take much memory.
  const int items = header.variables + header.rows + header.objectives + header.logical_rows + header.functions +
                    header.defined_variables;
  if (items > tokens.bytes_left()) tokens.fail_at_end("room for all that its header declares");

  Contents contents{header};
  contents.variables.resize(header.variables);
  contents.rows.resize(header.rows);
  contents.objectives.resize(header.objectives);
  contents.logical_rows.resize(header.logical_rows);
  contents.expressions.calls.functions.resize(header.functions);
  SegmentReader(tokens, contents, limits).read_all();
  mark_integers(contents, tokens.path());
  return contents;
}

}  // namespace drmax::nl

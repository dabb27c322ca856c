#pragma once

#include <optional>
#include <string>
#include <variant>

#include "nlreader/solve_file.h"
#include "python/binding/formula.h"

namespace drmax::python {

// An .nl file, or a problem of Python functions and formulas. It serves one solve at a time.
class Model {
 public:
  struct File {
    std::string path;
    std::string library;  // of imported functions, after those in $AMPLFUNC
  };

  explicit Model(File file) : source_(std::move(file)) {}

  // It has no objective yet.
  Model(bool minimize, bool values_only, const Array<double>& lower, const Array<double>& upper,
        const Array<bool>& integer, const std::optional<Array<double>>& start);

  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  // Sets the objective, or with `columns` adds a summand in those variables. The function takes x and returns
  // (value, gradient), both of the right shape; the gradient is None if there are values only.
  void add_function(nb::handle function, const std::optional<Array<std::ptrdiff_t>>& columns);

  // Or the objective is the node `root` of a formula; see formula_of(). Each opaque node must have been given its call.
  void set_formula(const Array<std::uint8_t>& ops, const Array<std::int32_t>& counts,
                   const Array<std::int32_t>& operands, const Array<double>& numbers, NodeId root);
  void add_call(NodeId node, nb::handle function);
  void add_known_call(NodeId node, std::shared_ptr<const KnownCall> call);
  // Adds a node of the formula to a row.
  void set_row_node(int row, NodeId node) {
    std::get<Problem>(source_).row_functions.push_back({.row = row, .node = node});
  }

  void set_names(const std::vector<std::string>& variables, const std::vector<std::string>& rows);

  // Appends the rows lower <= A x + function(x) <= upper, where A has the entries (row, column, value).
  // `function` is None, or takes the number of one of these rows and x, and answers as the objective does.
  void add_rows(const Array<std::ptrdiff_t>& row, const Array<std::ptrdiff_t>& column, const Array<double>& value,
                const Array<double>& lower, const Array<double>& upper, nb::handle function);

  // Hands the problem to `solver`. Only without Python's lock.
  [[nodiscard]] nl::Answer solve(const Options& options, const Hooks& hooks, const nl::Solver& solver);

  // The problem that a solver would get; it must not outlive the model. Throws InputError if there is none.
  // Only without Python's lock.
  [[nodiscard]] Problem problem(const Options& options);

  [[nodiscard]] Interpreter& interpreter() { return interpreter_; }

 private:
  template <typename... Arguments>
  double evaluate(nb::handle function, std::span<const double> x, std::span<double> gradient, Arguments... first);

  [[nodiscard]] Objective callable(nb::handle function);

  std::variant<File, Problem> source_;
  std::vector<nb::object> functions_;
  std::shared_ptr<CallTable> calls_ = std::make_shared<CallTable>();
  std::map<NodeId, std::shared_ptr<const KnownCall>> known_calls_;
  Interpreter interpreter_;
};

}  // namespace drmax::python

#include "nlreader/asl_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <variant>

#include "nlreader/opcodes.h"
#include "nlreader/size_limits.h"
#include "solver/base/limits.h"

namespace drmax::nl {
namespace {

constexpr int kDeepestPiece = 200;
constexpr int kLargestRepeatedPiece = 64;  // nodes
constexpr int kPlus = 0;
constexpr int kSumList = 54;

class Writer {
 public:
  Writer(const Formula& formula, const Calls& calls, int variables)
      : calls_(calls), graph_(formula.graph), plans_(graph_.size()) {
    input_.variables = variables;
  }

  AslInput write(NodeId root, std::span<const NodeId> watched) && {
    use(root, true);
    for (const NodeId id : watched) use(id, true);
    count_uses();
    for (NodeId id = 0; id < graph_.size(); ++id) {
      if (plans_[id].uses > 0 && graph_.op(id) == Op::kOpaque) declare(call_at(id));
    }
    for (NodeId id = 0; id < graph_.size(); ++id) {
      if (plans_[id].uses > 0 && needs_definition(id)) define(id);
    }
    for (const NodeId id : watched) {
      begin_definition();
      put('o', kPlus, 'n', 0.0);
      put_tree(id);
    }
    put_objective(root);
    return std::move(input_);
  }

 private:
  using Argument = std::variant<NodeId, std::string_view>;

  struct Plan {
    int uses = 0;
    bool always = false;  // it is evaluated at every point, not just in some branch
    int depth = 0;        // these two are of the tree that is written for each use
    int size = 1;
    int variable = -1;  // the defined variable that holds it
  };

  [[nodiscard]] const Call& call_at(NodeId id) const { return calls_.by_node.at(graph_.origin(id)); }

  void use(NodeId id, bool always) {
    ++plans_[id].uses;
    plans_[id].always |= always;
  }

  void count_uses() {
    for (NodeId id = graph_.size() - 1; id >= 0; --id) {
      if (plans_[id].uses == 0) continue;
      bool always = plans_[id].always;
      for (const NodeId operand : graph_.operands(id)) {
        use(operand, always);
        always = always && !is_conditional(graph_.op(id));
      }
    }
  }

  // ASL evaluates a defined variable at every point. So a node that only a branch needs is written in that branch,
  // where its guard protects it; unless it is large and shared, which makes it a defined variable of the file's own.
  bool needs_definition(NodeId id) {
    if (graph_.op(id) == Op::kConstant || graph_.op(id) == Op::kVariable) return false;
    Plan& plan = plans_[id];
    for (const NodeId operand : graph_.operands(id)) {
      plan.depth = std::max(plan.depth, plans_[operand].depth + 1);
      plan.size = std::min(plan.size + plans_[operand].size, kLargestRepeatedPiece + 1);
    }
    if (plan.depth > kMostNestingInBranch + kDeepestPiece) {
      throw Halt{Status::kUnsupported, fmt::format("A branch of an `if` is nested deeper than the limit of "
                                                   "{}. Write long sums with sum.",
                                                   kMostNestingInBranch)};
    }
    if (plan.always) return plan.uses > 1 || plan.depth >= kDeepestPiece;
    return plan.uses > 1 && plan.size > kLargestRepeatedPiece;
  }

  void declare(const Call& call) {
    if (call.function < 0) {
      throw Halt{Status::kUnsupported, fmt::format("The model uses {}, which drmax does not take. State it with floor "
                                                   "or with integer variables.",
                                                   call.refused_operator)};
    }
    const std::string& name = calls_.functions[call.function];
    input_.calls.emplace_back(name, &call);
    if (!function_numbers_.emplace(call.function, input_.functions).second) return;
    constexpr int kTakesStrings = 1;
    constexpr int kAnyArguments = -1;
    put('F', input_.functions++, kTakesStrings, kAnyArguments);
    put_string(name);
  }

  int begin_definition() {
    constexpr int kInObjectiveOnly = 1;
    const int variable = input_.variables + input_.defined_variables++;
    put('V', variable, 0, kInObjectiveOnly);
    return variable;
  }

  void define(NodeId id) {
    const int variable = begin_definition();
    put_tree(id);
    plans_[id].variable = variable;
    plans_[id].depth = 0;
    plans_[id].size = 1;
  }

  // ASL's backward sweep starts from the last operation that depends on a variable. Adding 0 * x[0] makes that the
  // root.
  void put_objective(NodeId root) {
    put('O', 0, 0, 'o', kPlus);
    put_tree(root);
    put('o', opcode_of(Op::kMultiply), 'n', 0.0, 'v', 0);
    put('G', 0, input_.variables);
    for (int i = 0; i < input_.variables; ++i) put(i, 0.0);
  }

  // In prefix order, and without recursion.
  void put_tree(NodeId root) {
    for (pending_ = {root}; !pending_.empty();) {
      const Argument next = pending_.back();
      pending_.pop_back();
      if (const auto* id = std::get_if<NodeId>(&next)) {
        put_node(*id);
      } else {
        put('h');
        put_string(std::string(std::get<std::string_view>(next)) + '\0');  // ASL cannot read an empty string
      }
    }
  }

  // Leaves its operands pending.
  void put_node(NodeId id) {
    const Op op = graph_.op(id);
    const auto operands = graph_.operands(id);
    if (plans_[id].variable >= 0) return put('v', plans_[id].variable);
    if (op == Op::kVariable) return put('v', graph_.index(id));
    if (op == Op::kConstant) return put('n', graph_.value(id));
    if (op == Op::kOpaque) return put_call(call_at(id), operands);
    const auto count = static_cast<int>(operands.size());
    if (op == Op::kNot) {
      put('o', opcode_of(Op::kEqual), 'n', 0.0);  // ASL's own `not` has a slope when it is used as a number
    } else if (op == Op::kSum && count > 2) {
      put('o', kSumList, count);
    } else {
      put('o', opcode_of(op));
      if (op == Op::kMin || op == Op::kMax) put(count);
    }
    pending_.insert(pending_.end(), operands.rbegin(), operands.rend());
  }

  void put_call(const Call& call, std::span<const NodeId> operands) {
    put('f', function_numbers_.at(call.function), static_cast<int>(call.arguments.size()));
    auto operand = operands.rbegin();
    for (auto text = call.arguments.rbegin(); text != call.arguments.rend(); ++text) {
      pending_.push_back(*text ? Argument(std::string_view(**text)) : Argument(*operand++));
    }
  }

  void put_string(const std::string& text) {
    put(static_cast<int>(text.size()));
    input_.bytes += text;
  }

  template <typename... Values>
  void put(const Values&... values) {
    (input_.bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  }

  const Calls& calls_;
  const Graph& graph_;
  std::vector<Plan> plans_;
  std::map<int, int> function_numbers_;
  std::vector<Argument> pending_;
  AslInput input_;
};

}  // namespace

AslInput asl_input(const Formula& formula, const Calls& calls, int variables) {
  return Writer(formula, calls, variables).write(formula.root, formula.reported);
}

}  // namespace drmax::nl

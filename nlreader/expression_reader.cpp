#include "nlreader/expression_reader.h"

#include <fmt/format.h>

#include <algorithm>

#include "nlreader/composed_operators.h"
#include "nlreader/piecewise_linear.h"
#include "nlreader/size_limits.h"
#include "solver/expression/algebra/elementary.h"

namespace drmax::nl {
namespace {

constexpr unsigned kItemsBetweenChecks = 1 << 14;

bool is_string(NodeId operand) { return operand < 0; }

// A graph's operations could give these only with jumps that lie a rounding away from ASL's.
bool is_refused(const Opcode& opcode, std::span<const NodeId> operands, const Graph& graph) {
  if (opcode.recipe != Recipe::kRemainder && opcode.recipe != Recipe::kRound && opcode.recipe != Recipe::kTruncate)
    return opcode.recipe == Recipe::kRefused;
  if (is_string(operands[1]) || graph.op(operands[1]) != Op::kConstant) return true;
  const double second = graph.value(operands[1]);
  return opcode.recipe == Recipe::kRemainder ? !is_whole(second) : second != 0;
}

}  // namespace

ExpressionReader::ExpressionReader(Tokens& tokens, const Header& header, Expressions& expressions, const Limits& limits)
    : tokens_(tokens),
      variables_(header.variables),
      expressions_(expressions),
      limits_(limits),
      builder_(expressions.graph()),
      defined_(header.defined_variables, kUnread) {}

NodeId ExpressionReader::read() {
  operands_.clear();
  strings_.clear();
  do {
    if (++items_ % kItemsBetweenChecks == 0) check_size();
    item_ = tokens_.rest();
    if (!skip_repeat()) read_item();
    finish_operators();
  } while (!pending_.empty());
  if (is_string(operands_[0])) tokens_.fail("a string stands where a number belongs");
  return operands_[0];
}

void ExpressionReader::read_defined_variable() {
  const int index = tokens_.index("the index of a variable", variables_ + static_cast<int>(defined_.size()));
  if (index < variables_ || defined_[index - variables_] != kUnread) {
    tokens_.fail(fmt::format("the variable {} exists already, and cannot be defined here", index));
  }
  const int count = tokens_.count("the number of linear terms", kMostNodes / 2);
  tokens_.integer("the place where the variable is used");
  tokens_.end();
  std::vector<NodeId> terms;
  for (int k = 0; k < count; ++k) {
    if (++items_ % kItemsBetweenChecks == 0) check_size();
    tokens_.begin("the rest of a defined variable");
    const NodeId variable = read_variable();
    terms.push_back(
        builder_.apply(Op::kMultiply, {builder_.constant(tokens_.finite_number("a coefficient")), variable}));
    tokens_.end();
  }
  terms.push_back(read());
  defined_[index - variables_] = builder_.apply(Op::kSum, terms);
}

bool ExpressionReader::has_all_defined_variables() const { return std::ranges::count(defined_, kUnread) == 0; }

bool ExpressionReader::skip_repeat() {
  const Repeats::Seen* seen = item_.starts_with('o') && builder_.may_share() ? repeats_.find(item_) : nullptr;
  if (seen == nullptr) return false;
  tokens_.skip_records(seen->bytes.size());
  operands_.push_back(seen->node);
  return true;
}

void ExpressionReader::finish_operators() {
  for (; !pending_.empty() && pending_.back().end == operands_.size(); pending_.pop_back()) {
    const Pending& pending = pending_.back();
    const NodeId node = finish(pending);
    if (builder_.may_share()) repeats_.add(pending.rest, pending.rest.size() - tokens_.bytes_left(), node);
    operands_.resize(pending.first);
    operands_.push_back(node);
  }
}

void ExpressionReader::read_item() {
  // clang-format off
  switch (tokens_.key("the rest of an expression")) {
    case 'o': read_operator(); break;
    case 'f': read_call(); break;
    case 'v': operands_.push_back(read_variable()); break;
    case 'n': operands_.push_back(builder_.constant(tokens_.number("a number"))); break;
    case 'l': operands_.push_back(builder_.constant(tokens_.integer("a whole number", 4))); break;
    case 's': operands_.push_back(builder_.constant(tokens_.integer("a whole number", 2))); break;
    case 'h':
      operands_.push_back(~static_cast<NodeId>(strings_.size()));
      strings_.push_back(tokens_.string());
      break;
    default: tokens_.fail_expecting("an operator, a variable or a number");
  }
  // clang-format on
  tokens_.end();
}

NodeId ExpressionReader::read_variable() {
  const int index = tokens_.index("the index of a variable", variables_ + static_cast<int>(defined_.size()));
  if (index < variables_) return builder_.variable(index);
  const NodeId definition = defined_[index - variables_];
  if (definition == kUnread) tokens_.fail(fmt::format("the variable {} is used before it is defined", index));
  return definition;
}

void ExpressionReader::read_operator() {
  const int number = tokens_.opcode();
  if (number < 0 || number >= kOpcodeByNumber.size() || kOpcodeByNumber[number].recipe == Recipe::kNone) {
    tokens_.fail(fmt::format("there is no operator o{}", number));
  }
  const Opcode& opcode = kOpcodeByNumber[number];
  int operands = opcode.operands;
  if (operands == kListed) {
    tokens_.end();
    tokens_.begin("the number of operands");
    operands = tokens_.count("the number of operands", kMostOperands);
    if (operands == 0 && opcode.op != Op::kSum) tokens_.fail("an operator has no operands");
    if (opcode.recipe == Recipe::kPiecewiseLinear) operands *= 2;  // slopes, breakpoints and the argument
  }
  if (is_conditional(opcode.op)) builder_.enter_conditional();
  await(&opcode, -1, operands);
}

void ExpressionReader::read_call() {
  const int function = tokens_.index("the index of a function", static_cast<int>(expressions_.calls.functions.size()));
  if (expressions_.calls.functions[function].empty()) tokens_.fail("a function is called before it is declared");
  await(nullptr, function, tokens_.count("the number of arguments", kMostOperands));
}

void ExpressionReader::await(const Opcode* opcode, int function, std::size_t operands) {
  if (pending_.size() == kMostNesting) {
    tokens_.fail(
        fmt::format("an expression is nested deeper than the limit of {}. Write long sums with sum", kMostNesting));
  }
  pending_.push_back({opcode, function, operands_.size(), operands_.size() + operands, item_});
}

NodeId ExpressionReader::finish(const Pending& pending) {
  const auto operands = std::span<const NodeId>(operands_).subspan(pending.first);
  const Opcode* opcode = pending.opcode;
  if (opcode == nullptr) return opaque({.function = pending.function}, operands);
  if (is_refused(*opcode, operands, expressions_.graph())) return opaque({.refused_operator = opcode->name}, operands);
  if (!strings_.empty() && std::ranges::any_of(operands, is_string))
    tokens_.fail("a string stands where a number belongs");
  if (is_conditional(opcode->op)) builder_.leave_conditional();
  if (opcode->op == Op::kLog && logistic_arguments_.contains(operands[0]))
    return log_logistic(builder_, logistic_arguments_.at(operands[0]));
  return opcode->recipe == Recipe::kPlain ? builder_.apply(opcode->op, operands) : combine(*opcode, operands);
}

NodeId ExpressionReader::combine(const Opcode& opcode, std::span<const NodeId> operands) {
  const auto negation = [&](NodeId id) { return builder_.apply(Op::kNot, {id}); };
  switch (opcode.recipe) {
    case Recipe::kSwapped:
      return builder_.apply(opcode.op, {operands[1], operands[0]});
    case Recipe::kUnequal:
      return negation(builder_.apply(Op::kEqual, operands));
    case Recipe::kEquivalent:
      return builder_.apply(Op::kEqual, {negation(operands[0]), negation(operands[1])});
    case Recipe::kPositivePart:
      return builder_.apply(Op::kMax, {builder_.apply(Op::kSubtract, operands), builder_.constant(0)});
    case Recipe::kSquare:
      return builder_.apply(Op::kPower, {operands[0], builder_.constant(2)});
    case Recipe::kLogistic: {
      const NodeId curve = logistic(builder_, operands[0]);
      logistic_arguments_.emplace(curve, operands[0]);
      return curve;
    }
    case Recipe::kSignedPower:
      return signed_power(builder_, operands[0], operands[1]);
    case Recipe::kQuotient:
      return truncated(builder_, builder_.apply(Op::kDivide, operands));
    case Recipe::kRemainder: {
      const NodeId quotient = truncated(builder_, builder_.apply(Op::kDivide, operands));
      return builder_.apply(Op::kSubtract, {operands[0], builder_.apply(Op::kMultiply, {operands[1], quotient})});
    }
    case Recipe::kRound:
      return rounded(builder_, operands[0]);
    case Recipe::kTruncate:
      return truncated(builder_, operands[0]);
    case Recipe::kCount: {
      std::vector<NodeId> truths;
      for (const NodeId operand : operands) truths.push_back(negation(negation(operand)));
      return builder_.apply(Op::kSum, truths);
    }
    case Recipe::kNumberOf: {
      std::vector<NodeId> matches;
      for (const NodeId operand : operands.subspan(1))
        matches.push_back(builder_.apply(Op::kEqual, {operands[0], operand}));
      return builder_.apply(Op::kSum, matches);
    }
    case Recipe::kChain: {
      NodeId chain = builder_.constant(opcode.op == Op::kAnd ? 1 : 0);
      for (const NodeId operand : operands) chain = builder_.apply(opcode.op, {chain, operand});
      return chain;
    }
    default: {
      const std::optional<NodeId> term = piecewise_linear(builder_, operands);
      if (!term) tokens_.fail("a piecewise-linear term needs finite slopes, and breakpoints in rising order");
      return *term;
    }
  }
}

NodeId ExpressionReader::opaque(Call call, std::span<const NodeId> operands) {
  std::vector<NodeId> numbers;
  for (const NodeId operand : operands) {
    call.arguments.push_back(is_string(operand) ? std::optional<std::string>(strings_[~operand]) : std::nullopt);
    if (!is_string(operand)) numbers.push_back(operand);
  }
  const NodeId node = builder_.apply(Op::kOpaque, numbers);
  expressions_.calls.by_node.emplace_hint(expressions_.calls.by_node.end(), node, std::move(call));
  return node;
}

void ExpressionReader::check_size() const {
  limits_.check();
  if (expressions_.graph().size() > kMostNodes || builder_.operand_count() + operands_.size() > kMostOperands) {
    tokens_.fail(
        fmt::format("the expressions pass the limit of {} different subexpressions with {} operands. "
                    "A table or a long formula can become an imported function",
                    kMostNodes, kMostOperands));
  }
}

}  // namespace drmax::nl
